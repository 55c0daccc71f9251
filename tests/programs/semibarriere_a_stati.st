(* A sequence of states. It acts a scan after it reads, and gives a fresh warning only if the lights went off. *)
TYPE Fase : (aperto, avviso, chiusura, apertura, senza_energia); END_TYPE
PROGRAM AStati
    VAR_INPUT
        comando_1_dispari, liberazione_1_dispari, controllo_chiusura, controllo_apertura, controllo_assente : BOOL;
        luci_buie, manca_rete, riserva_esaurita, ripristino, riarmo : BOOL;
    END_VAR
    VAR_OUTPUT luci, suoneria, abbassa, alza, allarme_a, allarme_b, allarme_c : BOOL; END_VAR
    VAR
        fase_attuale : Fase;
        primo, secondo, sul_comando, sulla_liberazione : BOOL;
        t_avviso, t_discesa, t_chiuse : TON;
    END_VAR

    CASE fase_attuale OF
        aperto: IF primo THEN fase_attuale := avviso; END_IF;
        avviso:
            IF t_avviso.Q AND primo THEN fase_attuale := chiusura;
            ELSIF t_avviso.Q THEN fase_attuale := apertura;
            END_IF;
        chiusura: IF NOT primo THEN fase_attuale := apertura; END_IF;
        apertura:
            IF primo THEN fase_attuale := chiusura;
            ELSIF controllo_apertura THEN fase_attuale := aperto;
            END_IF;
        senza_energia: fase_attuale := avviso;
    END_CASE;
    IF riserva_esaurita THEN fase_attuale := senza_energia; END_IF;

    (* Two memories in a row, in place of a counter. *)
    IF ripristino THEN primo := FALSE; secondo := FALSE; END_IF;
    IF sulla_liberazione AND NOT liberazione_1_dispari THEN primo := secondo; secondo := FALSE; END_IF;
    IF comando_1_dispari AND NOT sul_comando THEN secondo := primo; primo := TRUE; END_IF;
    sul_comando := comando_1_dispari;
    sulla_liberazione := liberazione_1_dispari;

    luci := fase_attuale <> aperto;
    suoneria := luci;
    abbassa := fase_attuale = chiusura;
    alza := fase_attuale = apertura;
    t_avviso(IN := fase_attuale = avviso, PT := T#7s);
    t_discesa(IN := abbassa AND NOT controllo_chiusura, PT := T#15s);
    t_chiuse(IN := controllo_chiusura, PT := T#300s);

    IF t_discesa.Q OR controllo_assente OR luci_buie OR riserva_esaurita THEN allarme_a := TRUE;
    ELSIF riarmo AND fase_attuale = aperto THEN allarme_a := FALSE;
    END_IF;
    allarme_b := manca_rete;
    allarme_c := t_chiuse.Q;
END_PROGRAM
