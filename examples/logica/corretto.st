(* difettoso.st, corrected: the trains are counted in and out, and the road reopens after the last. *)
PROGRAM Semibarriera
    VAR
        COMANDO AT %IX0.0 : BOOL;       (* a train is on the command point *)
        PEDALE AT %IX0.1 : BOOL;        (* a train is on the release device *)
        ALTE AT %IX0.2 : BOOL;          (* the barriers are up *)
        ROSSO AT %QX0.0 : BOOL;
        SCENDI AT %QX0.1 : BOOL;
        SALI AT %QX0.2 : BOOL;
    END_VAR
    VAR_INPUT                           (* these have the names of their terminals *)
        controllo_chiusura, controllo_assente, luci_buie, manca_rete, riserva_esaurita, riarmo, ripristino : BOOL;
    END_VAR
    VAR_OUTPUT suoneria, allarme_a, allarme_b, allarme_c : BOOL; END_VAR
    VAR
        ENTRATO : R_TRIG;
        USCITO : F_TRIG;
        TRENI : INT;
        CHIUSA : BOOL;
        PREAVVISO : TON;
        ATTESA : TON;
        LUNGA : TON;
    END_VAR

    ENTRATO(CLK := COMANDO);
    USCITO(CLK := PEDALE);
    IF ripristino THEN TRENI := 0; END_IF;
    IF USCITO.Q AND TRENI > 0 THEN TRENI := TRENI - 1; END_IF;
    IF ENTRATO.Q AND TRENI < 2 THEN TRENI := TRENI + 1; END_IF;
    CHIUSA := TRENI > 0;

    ROSSO := CHIUSA OR NOT ALTE;
    suoneria := ROSSO;
    PREAVVISO(IN := ROSSO AND NOT riserva_esaurita, PT := T#7s);
    SCENDI := CHIUSA AND PREAVVISO.Q;
    SALI := NOT CHIUSA;

    ATTESA(IN := SCENDI AND NOT controllo_chiusura, PT := T#15s);
    allarme_a := ATTESA.Q OR controllo_assente OR luci_buie OR riserva_esaurita
        OR (allarme_a AND NOT (riarmo AND (controllo_chiusura OR NOT ROSSO)));
    allarme_b := manca_rete;
    LUNGA(IN := controllo_chiusura, PT := T#5m);
    allarme_c := LUNGA.Q;
END_PROGRAM
