; interlocking certificate, format 2
; model "stored", digest 7174c5891c3783454e3b836c9e5859d0223eec5ddc8c2aa99b40c9d941a617c7
; faults on: none
; proves "closed_for_train"
; proves "both"
; proves "quiet"
; proves "warned"
; proves "closes"
; Every query must be unsat. A symbol that ends in ! is the value after a step.

; "closed_for_train" says "always: train is on implies (gate is closed and latch is set)"
; "both" says "always, once settled: (train is on implies bell is not ringing) and ((train is near or train is on) implies gate is not open)"
; "quiet" says "always, once settled: not (bell is ringing and (gate is closed or train is far or train is on))"
; "warned" says "[train fires enter] only 30 s or more after [bell is ringing] since [train is far]"
; "closes" says "[train fires approach] leads to [gate is closed] within 12 s unless [train is far]"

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
(declare-const m4_warned.s0_uncaused Bool)
(declare-const m4_warned.s0_uncaused! Bool)
(declare-const m4_warned.s1_caused Bool)
(declare-const m4_warned.s1_caused! Bool)
(declare-const m4_warned.s2_broken Bool)
(declare-const m4_warned.s2_broken! Bool)
(declare-const m4_warned.elapsed Real)
(declare-const m4_warned.elapsed! Real)
(assert (and (or m4_warned.s0_uncaused m4_warned.s1_caused m4_warned.s2_broken) (not (and m4_warned.s0_uncaused m4_warned.s1_caused)) (not (and m4_warned.s0_uncaused m4_warned.s2_broken)) (not (and m4_warned.s1_caused m4_warned.s2_broken))))
(assert (>= m4_warned.elapsed 0.0))
(define-fun m4_warned.stays () Bool (and (= m4_warned.s0_uncaused! m4_warned.s0_uncaused) (= m4_warned.s1_caused! m4_warned.s1_caused) (= m4_warned.s2_broken! m4_warned.s2_broken)))
(declare-const m5_closes.s0_idle Bool)
(declare-const m5_closes.s0_idle! Bool)
(declare-const m5_closes.s1_owed Bool)
(declare-const m5_closes.s1_owed! Bool)
(declare-const m5_closes.elapsed Real)
(declare-const m5_closes.elapsed! Real)
(assert (and (or m5_closes.s0_idle m5_closes.s1_owed) (not (and m5_closes.s0_idle m5_closes.s1_owed))))
(assert (>= m5_closes.elapsed 0.0))
(define-fun m5_closes.stays () Bool (and (= m5_closes.s0_idle! m5_closes.s0_idle) (= m5_closes.s1_owed! m5_closes.s1_owed)))
(declare-const m6_burst.s0_cause_0 Bool)
(declare-const m6_burst.s0_cause_0! Bool)
(declare-const m6_burst.s1_cause_1 Bool)
(declare-const m6_burst.s1_cause_1! Bool)
(declare-const m6_burst.elapsed Real)
(declare-const m6_burst.elapsed! Real)
(assert (and (or m6_burst.s0_cause_0 m6_burst.s1_cause_1) (not (and m6_burst.s0_cause_0 m6_burst.s1_cause_1))))
(assert (>= m6_burst.elapsed 0.0))
(define-fun m6_burst.stays () Bool (and (= m6_burst.s0_cause_0! m6_burst.s0_cause_0) (= m6_burst.s1_cause_1! m6_burst.s1_cause_1)))
(define-fun lemma0! () Bool (not (and m5_closes.s1_owed! (< (- 0.0 m5_closes.elapsed!) (- 12.0)))))
(define-fun lemma1! () Bool (not (and m1_gate.s1_lowering! (<= (- 0.0 m0_train.elapsed!) (- (/ 61.0 2.0))))))
(define-fun lemma2! () Bool (not (< (- m4_warned.elapsed! m0_train.elapsed!) (- (/ 1.0 2.0)))))
(define-fun lemma3! () Bool (not (and m5_closes.s1_owed! (< (- m1_gate.elapsed! m5_closes.elapsed!) 0.0))))
(define-fun lemma4! () Bool (not (<= (- m1_gate.elapsed! m0_train.elapsed!) (- (/ 37.0 2.0)))))
(define-fun lemma5! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed!) (- (/ 61.0 2.0))))))
(define-fun lemma6! () Bool (not (and m1_gate.s1_lowering! m4_warned.s0_uncaused! (<= (- 0.0 m1_gate.elapsed!) (- 8.0)))))
(define-fun lemma7! () Bool (not (and m0_train.s1_near! m4_warned.s0_uncaused! (< (- 0.0 m0_train.elapsed!) (- (/ 1.0 2.0))))))
(define-fun lemma8! () Bool (not (and m1_gate.s0_open! m5_closes.s1_owed! (< (- 0.0 m5_closes.elapsed!) 0.0))))
(define-fun lemma9! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma10! () Bool (not (and m1_gate.s1_lowering! (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma11! () Bool (not (and m0_train.s0_far! m1_gate.s2_closed! (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma12! () Bool (not (and m1_gate.s1_lowering! (<= (- m1_gate.elapsed! m0_train.elapsed!) (- (/ 13.0 2.0))))))
(define-fun lemma13! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed!) (- (/ 13.0 2.0))))))
(define-fun lemma14! () Bool (not (and m0_train.s1_near! m1_gate.s2_closed m4_warned.s0_uncaused!)))
(define-fun lemma15! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed!) (- (/ 61.0 2.0))))))
(define-fun lemma16! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma17! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed!) (- (/ 13.0 2.0))))))
(define-fun lemma18! () Bool (not (and (or m0_train.s1_near! m0_train.s2_on!) m1_gate.s0_open m6_burst.s0_cause_0!)))
(define-fun lemma19! () Bool (not (and m1_gate.s1_lowering (<= (- 0.0 m0_train.elapsed!) (- (/ 61.0 2.0))))))
(define-fun lemma20! () Bool (not (<= (- m1_gate.elapsed m0_train.elapsed!) (- (/ 37.0 2.0)))))
(define-fun lemma21! () Bool (not (and m1_gate.s1_lowering (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma22! () Bool (not (and m0_train.s0_far! m1_gate.s2_closed (<= (- 0.0 m0_train.elapsed!) (- (/ 37.0 2.0))))))
(define-fun lemma23! () Bool (not (and m1_gate.s1_lowering (<= (- m1_gate.elapsed m0_train.elapsed!) (- (/ 13.0 2.0))))))
(define-fun lemma24! () Bool (not (and m5_closes.s1_owed! (< (- m1_gate.elapsed m5_closes.elapsed!) 0.0))))
(define-fun lemma25! () Bool (not (and m1_gate.s2_closed m5_closes.s1_owed!)))
(define-fun lemma26! () Bool (not (and (or m0_train.s0_far! m0_train.s2_on!) m5_closes.s1_owed!)))
(define-fun lemma27! () Bool (not (and m1_gate.s0_open m5_closes.s1_owed! (< (- 0.0 m5_closes.elapsed!) 0.0))))
(define-fun lemma28! () Bool (not (and m0_train.s0_far! m1_gate.s2_closed m6_burst.s1_cause_1!)))
(define-fun lemma29! () Bool (not (and m1_gate.s0_open m2_latch.s1_set m6_burst.s1_cause_1!)))
(define-fun lemma30! () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing m6_burst.s1_cause_1!)))
(define-fun lemma31! () Bool (not (and m1_gate.s1_lowering m4_warned.s0_uncaused! (<= (- 0.0 m1_gate.elapsed) (- 8.0)))))
(define-fun lemma32! () Bool (not (and m3_bell.s1_ringing (or m4_warned.s0_uncaused! m4_warned.s2_broken!))))
(define-fun lemma33! () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet m6_burst.s0_cause_0!)))
(define-fun lemma34! () Bool (not (and m0_train.s2_on! (or m1_gate.s0_open m1_gate.s1_lowering))))
(define-fun lemma35! () Bool (not (and (or m0_train.s0_far! m0_train.s2_on!) m1_gate.s1_lowering)))
(define-fun lemma36! () Bool (not (and (or m0_train.s0_far! m0_train.s2_on!) m5_closes.s1_owed)))
(define-fun lemma37! () Bool (not m4_warned.s2_broken!))
(define-fun lemma38! () Bool (not (and (or m0_train.s0_far m0_train.s2_on) m1_gate.s1_lowering!)))
(define-fun lemma39! () Bool (not (and m1_gate.s1_lowering! (<= (- 0.0 m0_train.elapsed) (- (/ 61.0 2.0))))))
(define-fun lemma40! () Bool (not (and m1_gate.s1_lowering! m4_warned.s0_uncaused (<= (- 0.0 m1_gate.elapsed!) (- 8.0)))))
(define-fun lemma41! () Bool (not (and m1_gate.s1_lowering! (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma42! () Bool (not (and m1_gate.s1_lowering! (<= (- m1_gate.elapsed! m0_train.elapsed) (- (/ 13.0 2.0))))))
(define-fun lemma43! () Bool (not (and m1_gate.s1_lowering! m3_bell.s0_quiet m6_burst.s0_cause_0)))
(define-fun lemma44! () Bool (not (and m5_closes.s1_owed (< (- m1_gate.elapsed! m5_closes.elapsed) 0.0))))
(define-fun lemma45! () Bool (not (<= (- m1_gate.elapsed! m0_train.elapsed) (- (/ 37.0 2.0)))))
(define-fun lemma46! () Bool (not (and m1_gate.s2_closed! m2_latch.s0_free)))
(define-fun lemma47! () Bool (not (and m0_train.s1_near m1_gate.s2_closed! m4_warned.s0_uncaused)))
(define-fun lemma48! () Bool (not (and m1_gate.s2_closed! m5_closes.s1_owed!)))
(define-fun lemma49! () Bool (not (and m0_train.s0_far m1_gate.s2_closed! (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma50! () Bool (not (and m0_train.s0_far m1_gate.s2_closed! m6_burst.s1_cause_1!)))
(define-fun lemma51! () Bool (not (and (or m1_gate.s0_open! m1_gate.s2_closed!) m3_bell.s1_ringing m6_burst.s1_cause_1!)))
(define-fun lemma52! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! m6_burst.s0_cause_0!)))
(define-fun lemma53! () Bool (not (and m1_gate.s1_lowering! m3_bell.s0_quiet m6_burst.s0_cause_0!)))
(define-fun lemma54! () Bool (not (and m0_train.s2_on (or m1_gate.s0_open! m1_gate.s1_lowering!))))
(define-fun lemma55! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed) (- (/ 61.0 2.0))))))
(define-fun lemma56! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma57! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! (<= (- 0.0 m0_train.elapsed) (- (/ 13.0 2.0))))))
(define-fun lemma58! () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open! m6_burst.s0_cause_0)))
(define-fun lemma59! () Bool (not (and m1_gate.s0_open! m2_latch.s1_set m6_burst.s1_cause_1)))
(define-fun lemma60! () Bool (not (and m1_gate.s0_open m2_latch.s1_set! m6_burst.s1_cause_1)))
(define-fun lemma61! () Bool (not (and m1_gate.s2_closed m2_latch.s0_free!)))
(define-fun lemma62! () Bool (not (and m3_bell.s1_ringing! (or m4_warned.s0_uncaused! m4_warned.s2_broken!))))
(define-fun lemma63! () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing! m6_burst.s1_cause_1)))
(define-fun lemma64! () Bool (not (< (- m4_warned.elapsed! m0_train.elapsed) (- (/ 1.0 2.0)))))
(define-fun lemma65! () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet! m6_burst.s0_cause_0)))
(declare-const formula66 Bool) (assert (= formula66 (and (and m2_latch.s0_free m1_gate.s1_lowering (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not m1_gate.s0_open) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))))))
(define-fun lemma67 () Bool (not (and m0_train.s2_on (or m1_gate.s0_open m1_gate.s1_lowering))))
(define-fun lemma68 () Bool (not (and m1_gate.s2_closed m2_latch.s0_free)))
(define-fun lemma69 () Bool (not (and (or m0_train.s0_far m0_train.s2_on) m1_gate.s1_lowering)))
(define-fun lemma70 () Bool (not m4_warned.s2_broken))
(define-fun lemma71 () Bool (not (and m5_closes.s1_owed (< (- 0.0 m5_closes.elapsed) (- 12.0)))))
(define-fun lemma72 () Bool (not (and m1_gate.s1_lowering (<= (- 0.0 m0_train.elapsed) (- (/ 61.0 2.0))))))
(define-fun lemma73 () Bool (not (and m0_train.s1_near m1_gate.s2_closed m4_warned.s0_uncaused)))
(define-fun lemma74 () Bool (not (< (- m4_warned.elapsed m0_train.elapsed) (- (/ 1.0 2.0)))))
(define-fun lemma75 () Bool (not (and m5_closes.s1_owed (< (- m1_gate.elapsed m5_closes.elapsed) 0.0))))
(define-fun lemma76 () Bool (not (and m1_gate.s2_closed m5_closes.s1_owed)))
(define-fun lemma77 () Bool (not (and (or m0_train.s0_far m0_train.s2_on) m5_closes.s1_owed)))
(define-fun lemma78 () Bool (not (<= (- m1_gate.elapsed m0_train.elapsed) (- (/ 37.0 2.0)))))
(define-fun lemma79 () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed) (- (/ 61.0 2.0))))))
(define-fun lemma80 () Bool (not (and m1_gate.s1_lowering m4_warned.s0_uncaused (<= (- 0.0 m1_gate.elapsed) (- 8.0)))))
(define-fun lemma81 () Bool (not (and m0_train.s1_near m4_warned.s0_uncaused (< (- 0.0 m0_train.elapsed) (- (/ 1.0 2.0))))))
(define-fun lemma82 () Bool (not (and m1_gate.s0_open m5_closes.s1_owed (< (- 0.0 m5_closes.elapsed) 0.0))))
(define-fun lemma83 () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma84 () Bool (not (and m1_gate.s1_lowering (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma85 () Bool (not (and m0_train.s0_far m1_gate.s2_closed (<= (- 0.0 m0_train.elapsed) (- (/ 37.0 2.0))))))
(define-fun lemma86 () Bool (not (and m3_bell.s1_ringing (or m4_warned.s0_uncaused m4_warned.s2_broken))))
(define-fun lemma87 () Bool (not (and m1_gate.s1_lowering (<= (- m1_gate.elapsed m0_train.elapsed) (- (/ 13.0 2.0))))))
(define-fun lemma88 () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open (<= (- 0.0 m0_train.elapsed) (- (/ 13.0 2.0))))))
(define-fun lemma89 () Bool (not (and (or m0_train.s1_near m0_train.s2_on) m1_gate.s0_open m6_burst.s0_cause_0)))
(define-fun lemma90 () Bool (not (and m0_train.s0_far m1_gate.s2_closed m6_burst.s1_cause_1)))
(define-fun lemma91 () Bool (not (and m1_gate.s0_open m2_latch.s1_set m6_burst.s1_cause_1)))
(define-fun lemma92 () Bool (not (and m1_gate.s1_lowering m3_bell.s0_quiet m6_burst.s0_cause_0)))
(define-fun lemma93 () Bool (not (and (or m1_gate.s0_open m1_gate.s2_closed) m3_bell.s1_ringing m6_burst.s1_cause_1)))

(define-fun invariant () Bool (and lemma67 lemma68 lemma69 lemma70 lemma71 lemma72 lemma73 lemma74 lemma75 lemma76 lemma77 lemma78 lemma79 lemma80 lemma81 lemma82 lemma83 lemma84 lemma85 lemma86 lemma87 lemma88 lemma89 lemma90 lemma91 lemma92 lemma93))

; The invariant must hold at the start.
(push 1) (assert (and (and (and m0_train.s0_far (= m0_train.elapsed 0.0)) (and m1_gate.s0_open (= m1_gate.elapsed 0.0)) (and m2_latch.s0_free (= m2_latch.elapsed 0.0)) (and m3_bell.s0_quiet (= m3_bell.elapsed 0.0)) (and m4_warned.s0_uncaused (= m4_warned.elapsed 0.0)) (and m5_closes.s0_idle (= m5_closes.elapsed 0.0)) (and m6_burst.s0_cause_0 (= m6_burst.elapsed 0.0))) (not invariant))) (check-sat) (pop 1)

; From here on, the invariant holds before the step.
(assert invariant)

; The invariant must survive a step of "train".
(push 1) (assert (and (or 
  (and m0_train.s0_far (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s1_near! (not m0_train.s0_far!) (not m0_train.s2_on!) (= m0_train.elapsed! 0.0)) (ite (and m3_bell.s1_ringing m4_warned.s0_uncaused) (and m4_warned.s1_caused! (not m4_warned.s0_uncaused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (and m4_warned.stays (= m4_warned.elapsed! m4_warned.elapsed))) (ite (and m1_gate.s2_closed m5_closes.s1_owed) (and m5_closes.s0_idle! (not m5_closes.s1_owed!) (= m5_closes.elapsed! 0.0)) (ite (and (not m1_gate.s2_closed) m5_closes.s0_idle) (and m5_closes.s1_owed! (not m5_closes.s0_idle!) (= m5_closes.elapsed! 0.0)) (and m5_closes.stays (= m5_closes.elapsed! m5_closes.elapsed)))) (ite true (and m6_burst.s1_cause_1! (not m6_burst.s0_cause_0!) (= m6_burst.elapsed! 0.0)) (and m6_burst.stays (= m6_burst.elapsed! m6_burst.elapsed)))) 
  (and m0_train.s2_on (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s0_far! (not m0_train.s1_near!) (not m0_train.s2_on!) (= m0_train.elapsed! 0.0)) (ite (and m3_bell.s1_ringing m4_warned.s0_uncaused) (and m4_warned.s1_caused! (not m4_warned.s0_uncaused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (ite (and m3_bell.s1_ringing (not m4_warned.s2_broken)) (and m4_warned.s1_caused! (not m4_warned.s0_uncaused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (ite (not m4_warned.s2_broken) (and m4_warned.s0_uncaused! (not m4_warned.s1_caused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (and m4_warned.stays (= m4_warned.elapsed! m4_warned.elapsed))))) (ite m5_closes.s1_owed (and m5_closes.s0_idle! (not m5_closes.s1_owed!) (= m5_closes.elapsed! 0.0)) (and m5_closes.stays (= m5_closes.elapsed! m5_closes.elapsed))) (ite true (and m6_burst.s0_cause_0! (not m6_burst.s1_cause_1!) (= m6_burst.elapsed! 0.0)) (and m6_burst.stays (= m6_burst.elapsed! m6_burst.elapsed))))) (not (and lemma14! lemma15! lemma7! lemma16! lemma17! lemma18! lemma19! lemma2! lemma20! lemma21! lemma22! lemma23! lemma0! lemma24! lemma25! lemma26! lemma27! lemma28! lemma29! lemma30! lemma31! lemma32! lemma33!)))) (check-sat) (pop 1)

; The invariant must survive a step of "train".
(push 1) (assert (and 
  (and (and m0_train.s1_near (>= m0_train.elapsed (/ 61.0 2.0))) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.s2_on! (not m0_train.s0_far!) (not m0_train.s1_near!) (= m0_train.elapsed! 0.0)) (ite (or m4_warned.s0_uncaused (< m4_warned.elapsed 30.0)) (and m4_warned.s2_broken! (not m4_warned.s0_uncaused!) (not m4_warned.s1_caused!) (= m4_warned.elapsed! 0.0)) (ite (and m3_bell.s1_ringing m4_warned.s0_uncaused) (and m4_warned.s1_caused! (not m4_warned.s0_uncaused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (and m4_warned.stays (= m4_warned.elapsed! m4_warned.elapsed))))) (not (and lemma34! lemma35! lemma36! lemma19! lemma2! lemma20! lemma15! lemma7! lemma16! lemma21! lemma22! lemma23! lemma17! lemma37! lemma32!)))) (check-sat) (pop 1)

; The invariant must survive a step of "gate".
(push 1) (assert (and 
  (and (and m1_gate.s0_open (not m0_train.s0_far)) (and m1_gate.s1_lowering! (not m1_gate.s0_open!) (not m1_gate.s2_closed!) (= m1_gate.elapsed! 0.0))) (not (and lemma38! lemma39! lemma40! lemma41! lemma42! lemma43! lemma44! lemma45!)))) (check-sat) (pop 1)

; The invariant must survive a step of "gate".
(push 1) (assert (and 
  (and (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) m2_latch.s1_set) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m1_gate.s2_closed! (not m1_gate.s0_open!) (not m1_gate.s1_lowering!) (= m1_gate.elapsed! 0.0)) (ite m5_closes.s1_owed (and m5_closes.s0_idle! (not m5_closes.s1_owed!) (= m5_closes.elapsed! 0.0)) (and m5_closes.stays (= m5_closes.elapsed! m5_closes.elapsed))) (ite true (and m6_burst.s0_cause_0! (not m6_burst.s1_cause_1!) (= m6_burst.elapsed! 0.0)) (and m6_burst.stays (= m6_burst.elapsed! m6_burst.elapsed)))) (not (and lemma46! lemma47! lemma48! lemma49! lemma50! lemma51! lemma3! lemma45! lemma40! lemma42! lemma0! lemma8! lemma52! lemma53!)))) (check-sat) (pop 1)

; The invariant must survive a step of "gate".
(push 1) (assert (and 
  (and (and m1_gate.s2_closed m0_train.s0_far) (and m1_gate.s0_open! (not m1_gate.s1_lowering!) (not m1_gate.s2_closed!) (= m1_gate.elapsed! 0.0)) (ite (and m0_train.s0_far m5_closes.s1_owed) (and m5_closes.s0_idle! (not m5_closes.s1_owed!) (= m5_closes.elapsed! 0.0)) (and m5_closes.stays (= m5_closes.elapsed! m5_closes.elapsed)))) (not (and lemma54! lemma55! lemma8! lemma56! lemma57! lemma58! lemma59! lemma3! lemma45! lemma40! lemma42! lemma0!)))) (check-sat) (pop 1)

; The invariant must survive a step of "latch".
(push 1) (assert (and (or 
  (and (and m2_latch.s0_free m1_gate.s1_lowering) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m2_latch.s1_set! (not m2_latch.s0_free!) (= m2_latch.elapsed! 0.0))) 
  (and (and m2_latch.s1_set m1_gate.s0_open) (and m2_latch.s0_free! (not m2_latch.s1_set!) (= m2_latch.elapsed! 0.0)))) (not (and lemma60! lemma61!)))) (check-sat) (pop 1)

; The invariant must survive a step of "bell".
(push 1) (assert (and 
  (and (and m3_bell.s0_quiet m1_gate.s1_lowering) (and m3_bell.s1_ringing! (not m3_bell.s0_quiet!) (= m3_bell.elapsed! 0.0)) (ite m4_warned.s0_uncaused (and m4_warned.s1_caused! (not m4_warned.s0_uncaused!) (not m4_warned.s2_broken!) (= m4_warned.elapsed! 0.0)) (and m4_warned.stays (= m4_warned.elapsed! m4_warned.elapsed)))) (not (and lemma62! lemma63! lemma64!)))) (check-sat) (pop 1)

; The invariant must survive a step of "bell".
(push 1) (assert (and 
  (and (and m3_bell.s1_ringing (not m1_gate.s1_lowering)) (and m3_bell.s0_quiet! (not m3_bell.s1_ringing!) (= m3_bell.elapsed! 0.0))) (not lemma65!))) (check-sat) (pop 1)

; The invariant must survive the passing of time.
(push 1) (assert (and (and (> delay 0.0) (and (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering)))) (and m0_train.stays (= m0_train.elapsed! (+ m0_train.elapsed delay))) (and m1_gate.stays (= m1_gate.elapsed! (+ m1_gate.elapsed delay))) (=> m1_gate.s1_lowering (<= m1_gate.elapsed! 12.0)) (and m2_latch.stays (= m2_latch.elapsed! (+ m2_latch.elapsed delay))) (and m3_bell.stays (= m3_bell.elapsed! (+ m3_bell.elapsed delay))) (and m4_warned.stays (= m4_warned.elapsed! (+ m4_warned.elapsed delay))) (and m5_closes.stays (= m5_closes.elapsed! (+ m5_closes.elapsed delay))) (and m6_burst.stays (= m6_burst.elapsed! (+ m6_burst.elapsed delay)))) (not (and lemma0! lemma1! lemma2! lemma3! lemma4! lemma5! lemma6! lemma7! lemma8! lemma9! lemma10! lemma11! lemma12! lemma13!)))) (check-sat) (pop 1)

; The invariant must settle "closed_for_train".
(push 1) (assert (not (=> m0_train.s2_on (and m1_gate.s2_closed m2_latch.s1_set)))) (check-sat) (pop 1)

; The invariant must settle "both".
(push 1) (assert (and (not (and (=> m0_train.s2_on (not m3_bell.s1_ringing)) (=> (or m0_train.s1_near m0_train.s2_on) (not m1_gate.s0_open)))) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering))))) (check-sat) (pop 1)

; The invariant must settle "quiet".
(push 1) (assert (and (not (not (and m3_bell.s1_ringing (or m1_gate.s2_closed m0_train.s0_far m0_train.s2_on)))) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering))))) (check-sat) (pop 1)

; The invariant must settle "warned".
(push 1) (assert m4_warned.s2_broken) (check-sat) (pop 1)

; The invariant must settle "closes".
(push 1) (assert (and m5_closes.s1_owed (> m5_closes.elapsed 12.0))) (check-sat) (pop 1)

; The invariant must settle "time_advances".
(push 1) (assert (and m1_gate.s1_lowering (>= m1_gate.elapsed 12.0) (not (or (and m1_gate.s1_lowering (>= m1_gate.elapsed 8.0) m2_latch.s1_set) formula66)) (not (and m1_gate.s0_open (not m0_train.s0_far))) (not (and m1_gate.s2_closed m0_train.s0_far)) (not (and m2_latch.s1_set m1_gate.s0_open)) (not (and m3_bell.s0_quiet m1_gate.s1_lowering)) (not (and m3_bell.s1_ringing (not m1_gate.s1_lowering))))) (check-sat) (pop 1)

(exit)
