(* difettoso.st, corrected: the trains are counted in and out, and the road reopens after the last. *)
PROGRAM Semibarriera
    VAR
        COMANDO AT %IX0.0 : BOOL;       (* a train is on the command point *)
        PEDALE AT %IX0.1 : BOOL;        (* a train is on the release device *)
        ALTE AT %IX0.2 : BOOL;          (* the barriers are up *)
        ROSSO AT %QX0.0 : BOOL;
        SCENDI AT %QX0.1 : BOOL;
    END_VAR
    VAR
        ENTRATO : R_TRIG;
        USCITO : F_TRIG;
        TRENI : INT;
        CHIUSA : BOOL;
        PREAVVISO : TON;
    END_VAR

    ENTRATO(CLK := COMANDO);
    USCITO(CLK := PEDALE);
    IF USCITO.Q AND TRENI > 0 THEN TRENI := TRENI - 1; END_IF;
    IF ENTRATO.Q AND TRENI < 2 THEN TRENI := TRENI + 1; END_IF;
    CHIUSA := TRENI > 0;

    ROSSO := CHIUSA OR NOT ALTE;
    PREAVVISO(IN := ROSSO, PT := T#7s);
    SCENDI := CHIUSA AND PREAVVISO.Q;
END_PROGRAM
