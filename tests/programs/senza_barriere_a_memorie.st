(* Set and reset memories, as a relay panel would have them. *)
PROGRAM AMemorie
    VAR_INPUT annuncio_1_dispari, passaggio_1_dispari, liberazione_1_dispari, luci_buie, ripristino : BOOL; END_VAR
    VAR_OUTPUT consenso_1_dispari, luci, suoneria : BOOL; END_VAR
    VAR
        passato : RS;
        coda : F_TRIG;
        avviso : TON;
    END_VAR

    coda(CLK := liberazione_1_dispari);
    passato(S := passaggio_1_dispari, R1 := coda.Q OR ripristino);
    luci := annuncio_1_dispari OR passato.Q1;
    suoneria := luci;
    avviso(IN := luci, PT := T#7s);
    consenso_1_dispari := annuncio_1_dispari AND avviso.Q AND NOT passato.Q1 AND NOT luci_buie;
END_PROGRAM
