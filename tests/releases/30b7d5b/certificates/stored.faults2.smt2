; interlocking certificate, format 2
; model "stored", digest 7174c5891c3783454e3b836c9e5859d0223eec5ddc8c2aa99b40c9d941a617c7
; faults on: "forced"
; proves "announced"
; Every query must be unsat. A symbol that ends in ! is the value after a step.

; "announced" says "[train is on] only after [train is near] with faults forced"

(set-info :smt-lib-version 2.6)
(set-logic QF_LRA)
(declare-const delay Real)
(declare-const m0_train.s0_far Bool)
(declare-const m0_train.s0_far! Bool)
(declare-const m0_train.s1_near Bool)
(declare-const m0_train.s1_near! Bool)
(declare-const m0_train.s2_on Bool)
(declare-const m0_train.s2_on! Bool)
(declare-const m0_train.elapsed Real)
(declare-const m0_train.elapsed! Real)
(assert (and (or m0_train.s0_far m0_train.s1_near m0_train.s2_on) (not (and m0_train.s0_far m0_train.s1_near)) (not (and m0_train.s0_far m0_train.s2_on)) (not (and m0_train.s1_near m0_train.s2_on))))
(assert (>= m0_train.elapsed 0.0))
(define-fun m0_train.stays () Bool (and (= m0_train.s0_far! m0_train.s0_far) (= m0_train.s1_near! m0_train.s1_near) (= m0_train.s2_on! m0_train.s2_on)))
(declare-const m1_gate.s0_open Bool)
(declare-const m1_gate.s0_open! Bool)
(declare-const m1_gate.s1_lowering Bool)
(declare-const m1_gate.s1_lowering! Bool)
(declare-const m1_gate.s2_closed Bool)
(declare-const m1_gate.s2_closed! Bool)
(declare-const m1_gate.elapsed Real)
(declare-const m1_gate.elapsed! Real)
(assert (and (or m1_gate.s0_open m1_gate.s1_lowering m1_gate.s2_closed) (not (and m1_gate.s0_open m1_gate.s1_lowering)) (not (and m1_gate.s0_open m1_gate.s2_closed)) (not (and m1_gate.s1_lowering m1_gate.s2_closed))))
(assert (>= m1_gate.elapsed 0.0))
(define-fun m1_gate.stays () Bool (and (= m1_gate.s0_open! m1_gate.s0_open) (= m1_gate.s1_lowering! m1_gate.s1_lowering) (= m1_gate.s2_closed! m1_gate.s2_closed)))
(declare-const m2_latch.s0_free Bool)
(declare-const m2_latch.s0_free! Bool)
(declare-const m2_latch.s1_set Bool)
(declare-const m2_latch.s1_set! Bool)
(declare-const m2_latch.elapsed Real)
(declare-const m2_latch.elapsed! Real)
(assert (and (or m2_latch.s0_free m2_latch.s1_set) (not (and m2_latch.s0_free m2_latch.s1_set))))
(assert (>= m2_latch.elapsed 0.0))
(define-fun m2_latch.stays () Bool (and (= m2_latch.s0_free! m2_latch.s0_free) (= m2_latch.s1_set! m2_latch.s1_set)))
(declare-const m3_bell.s0_quiet Bool)
(declare-const m3_bell.s0_quiet! Bool)
(declare-const m3_bell.s1_ringing Bool)
(declare-const m3_bell.s1_ringing! Bool)
(declare-const m3_bell.elapsed Real)
(declare-const m3_bell.elapsed! Real)
(assert (and (or m3_bell.s0_quiet m3_bell.s1_ringing) (not (and m3_bell.s0_quiet m3_bell.s1_ringing))))
(assert (>= m3_bell.elapsed 0.0))
(define-fun m3_bell.stays () Bool (and (= m3_bell.s0_quiet! m3_bell.s0_quiet) (= m3_bell.s1_ringing! m3_bell.s1_ringing)))
(declare-const m4_announced.s0_uncaused Bool)
(declare-const m4_announced.s0_uncaused! Bool)
(declare-const m4_announced.s1_caused Bool)
(declare-const m4_announced.s1_caused! Bool)
(declare-const m4_announced.s2_broken Bool)
(declare-const m4_announced.s2_broken! Bool)
(declare-const m4_announced.elapsed Real)
(declare-const m4_announced.elapsed! Real)
(assert (and (or m4_announced.s0_uncaused m4_announced.s1_caused m4_announced.s2_broken) (not (and m4_announced.s0_uncaused m4_announced.s1_caused)) (not (and m4_announced.s0_uncaused m4_announced.s2_broken)) (not (and m4_announced.s1_caused m4_announced.s2_broken))))
(assert (>= m4_announced.elapsed 0.0))
(define-fun m4_announced.stays () Bool (and (= m4_announced.s0_uncaused! m4_announced.s0_uncaused) (= m4_announced.s1_caused! m4_announced.s1_caused) (= m4_announced.s2_broken! m4_announced.s2_broken)))
(declare-const m5_burst.s0_cause_0 Bool)
(declare-const m5_burst.s0_cause_0! Bool)
(declare-const m5_burst.s1_cause_1 Bool)
(declare-const m5_burst.s1_cause_1! Bool)
(declare-const m5_burst.elapsed Real)
(declare-const m5_burst.elapsed! Real)
(assert (and (or m5_burst.s0_cause_0 m5_burst.s1_cause_1) (not (and m5_burst.s0_cause_0 m5_burst.s1_cause_1))))
(assert (>= m5_burst.elapsed 0.0))
(define-fun m5_burst.stays () Bool (and (= m5_burst.s0_cause_0! m5_burst.s0_cause_0) (= m5_burst.s1_cause_1! m5_burst.s1_cause_1)))
(define-fun lemma0! () Bool (not (and m0_train.s1_near! (or m4_announced.s0_uncaused! m4_announced.s2_broken!))))
(define-fun lemma1! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open m5_burst.s1_cause_1!)))
(define-fun lemma2! () Bool (not (and m0_train.s0_far! m1_gate.s2_closed m5_burst.s0_cause_0!)))
(define-fun lemma3! () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing m5_burst.s0_cause_0!)))
(define-fun lemma4! () Bool (not m4_announced.s2_broken!))
(define-fun lemma5! () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet m5_burst.s1_cause_1!)))
(define-fun lemma6! () Bool (not (and m1_gate.s1_lowering! m3_bell.s0_quiet m5_burst.s1_cause_1)))
(define-fun lemma7! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! m5_burst.s1_cause_1)))
(define-fun lemma8! () Bool (not (and m0_train.s0_far m1_gate.s2_closed! m5_burst.s0_cause_0!)))
(define-fun lemma9! () Bool (not (and (or m1_gate.s0_open! m1_gate.s2_closed!) m3_bell.s1_ringing m5_burst.s0_cause_0!)))
(define-fun lemma10! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! m5_burst.s1_cause_1!)))
(define-fun lemma11! () Bool (not (and m1_gate.s1_lowering! m3_bell.s0_quiet m5_burst.s1_cause_1!)))
(define-fun lemma12! () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing! m5_burst.s0_cause_0)))
(define-fun lemma13! () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet! m5_burst.s1_cause_1)))
(declare-const formula14 Bool) (assert (= formula14 (and (and m2_latch.s0_free m1_gate.s1_lowering (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not m1_gate.s0_open) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))))))
(define-fun lemma15 () Bool (not m4_announced.s2_broken))
(define-fun lemma16 () Bool (not (and m0_train.s1_near (or m4_announced.s0_uncaused m4_announced.s2_broken))))
(define-fun lemma17 () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open m5_burst.s1_cause_1)))
(define-fun lemma18 () Bool (not (and m0_train.s0_far m1_gate.s2_closed m5_burst.s0_cause_0)))
(define-fun lemma19 () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet m5_burst.s1_cause_1)))
(define-fun lemma20 () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing m5_burst.s0_cause_0)))

(define-fun invariant () Bool (and lemma15 lemma16 lemma17 lemma18 lemma19 lemma20))

; The invariant must hold at the start.
(push 1) (assert (and (and (and m0_train.s0_far (= m0_train.elapsed 0.0)) (and m1_gate.s0_open (= m1_gate.elapsed 0.0)) (and m2_latch.s0_free (= m2_latch.elapsed 0.0)) (and m3_bell.s0_quiet (= m3_bell.elapsed 0.0)) (and m4_announced.s0_uncaused (= m4_announced.elapsed 0.0)) (and m5_burst.s0_cause_0 (= m5_burst.elapsed 0.0))) (not invariant))) (check-sat) (pop 1)

; From here on, the invariant holds before the step.
(assert invariant)

; The invariant must survive a step of "train".
(push 1) (assert (and 
  (and m0_train.s0_far (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s1_near! (not m0_train.s0_far!) (not m0_train.s2_on!) (= m0_train.elapsed! 0.0)) (ite m4_announced.s0_uncaused (and m4_announced.s1_caused! (not m4_announced.s0_uncaused!) (not m4_announced.s2_broken!) (= m4_announced.elapsed! 0.0)) (and m4_announced.stays (= m4_announced.elapsed! m4_announced.elapsed))) (ite true (and m5_burst.s0_cause_0! (not m5_burst.s1_cause_1!) (= m5_burst.elapsed! 0.0)) (and m5_burst.stays (= m5_burst.elapsed! m5_burst.elapsed)))) (not (and lemma0! lemma1! lemma2! lemma3!)))) (check-sat) (pop 1)

; The invariant must survive a step of "train".
(push 1) (assert (and 
  (and (and m0_train.s1_near (>= m0_train.elapsed (/ 61.0 2.0))) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s2_on! (not m0_train.s0_far!) (not m0_train.s1_near!) (= m0_train.elapsed! 0.0)) (ite m4_announced.s0_uncaused (and m4_announced.s2_broken! (not m4_announced.s0_uncaused!) (not m4_announced.s1_caused!) (= m4_announced.elapsed! 0.0)) (ite (not m4_announced.s2_broken) (and m4_announced.s0_uncaused! (not m4_announced.s1_caused!) (not m4_announced.s2_broken!) (= m4_announced.elapsed! 0.0)) (and m4_announced.stays (= m4_announced.elapsed! m4_announced.elapsed))))) (not (and lemma4! lemma0!)))) (check-sat) (pop 1)

; The invariant must survive a step of "train".
(push 1) (assert (and 
  (and m0_train.s2_on (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s0_far! (not m0_train.s1_near!) (not m0_train.s2_on!) (= m0_train.elapsed! 0.0)) (ite true (and m5_burst.s1_cause_1! (not m5_burst.s0_cause_0!) (= m5_burst.elapsed! 0.0)) (and m5_burst.stays (= m5_burst.elapsed! m5_burst.elapsed)))) (not (and lemma2! lemma1! lemma5!)))) (check-sat) (pop 1)

; The invariant must survive a step of "gate".
(push 1) (assert (and (or 
  (and (and m1_gate.s0_open (not m0_train.s0_far)) (and m1_gate.s1_lowering! (not m1_gate.s0_open!) (not m1_gate.s2_closed!) (= m1_gate.elapsed! 0.0))) 
  (and (and m1_gate.s2_closed m0_train.s0_far) (and m1_gate.s0_open! (not m1_gate.s1_lowering!) (not m1_gate.s2_closed!) (= m1_gate.elapsed! 0.0)))) (not (and lemma6! lemma7!)))) (check-sat) (pop 1)

; The invariant must survive a step of "gate".
(push 1) (assert (and (or 
  (and (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) m2_latch.s1_set) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m1_gate.s2_closed! (not m1_gate.s0_open!) (not m1_gate.s1_lowering!) (= m1_gate.elapsed! 0.0)) (ite true (and m5_burst.s1_cause_1! (not m5_burst.s0_cause_0!) (= m5_burst.elapsed! 0.0)) (and m5_burst.stays (= m5_burst.elapsed! m5_burst.elapsed)))) 
  (and m1_gate.s2_closed (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m1_gate.s0_open! (not m1_gate.s1_lowering!) (not m1_gate.s2_closed!) (= m1_gate.elapsed! 0.0)) (ite true (and m5_burst.s0_cause_0! (not m5_burst.s1_cause_1!) (= m5_burst.elapsed! 0.0)) (and m5_burst.stays (= m5_burst.elapsed! m5_burst.elapsed))))) (not (and lemma8! lemma9! lemma10! lemma11!)))) (check-sat) (pop 1)

; The invariant must survive a step of "latch".
(push 1) (assert (and (or 
  (and (and m2_latch.s0_free m1_gate.s1_lowering) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m2_latch.s1_set! (not m2_latch.s0_free!) (= m2_latch.elapsed! 0.0))) 
  (and (and m2_latch.s1_set m1_gate.s0_open) (and m2_latch.s0_free! (not m2_latch.s1_set!) (= m2_latch.elapsed! 0.0)))) (not true))) (check-sat) (pop 1)

; The invariant must survive a step of "bell".
(push 1) (assert (and (or 
  (and (and m3_bell.s0_quiet m1_gate.s1_lowering) (and m3_bell.s1_ringing! (not m3_bell.s0_quiet!) (= m3_bell.elapsed! 0.0))) 
  (and (and m3_bell.s1_ringing (not m1_gate.s1_lowering)) (and m3_bell.s0_quiet! (not m3_bell.s1_ringing!) (= m3_bell.elapsed! 0.0)))) (not (and lemma12! lemma13!)))) (check-sat) (pop 1)

; The invariant must survive the passing of time.
(push 1) (assert (and (and (> delay 0.0) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.stays (= m0_train.elapsed! (+ m0_train.elapsed delay))) (and m1_gate.stays (= m1_gate.elapsed! (+ m1_gate.elapsed delay))) (=> m1_gate.s1_lowering (<= m1_gate.elapsed! 12.0)) (and m2_latch.stays (= m2_latch.elapsed! (+ m2_latch.elapsed delay))) (and m3_bell.stays (= m3_bell.elapsed! (+ m3_bell.elapsed delay))) (and m4_announced.stays (= m4_announced.elapsed! (+ m4_announced.elapsed delay))) (and m5_burst.stays (= m5_burst.elapsed! (+ m5_burst.elapsed delay)))) (not true))) (check-sat) (pop 1)

; The invariant must settle "announced".
(push 1) (assert m4_announced.s2_broken) (check-sat) (pop 1)

; The invariant must settle "time_advances".
(push 1) (assert (and m1_gate.s1_lowering (>= m1_gate.elapsed 12.0) (not (or (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) m2_latch.s1_set) formula14)) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering))))) (check-sat) (pop 1)

(exit)
