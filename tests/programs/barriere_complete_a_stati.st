(* A sequence of states that finishes each movement, and waits a second over closed barriers before the consent. *)
TYPE Fase : (aperto, avviso, discesa, chiuso, salita); END_TYPE
PROGRAM AStati
    VAR_INPUT
        annuncio_1_dispari, passaggio_1_dispari, liberazione_1_dispari, controllo_chiusura, controllo_apertura : BOOL;
        luci_buie, manca_rete, riserva_esaurita, ripristino : BOOL;
    END_VAR
    VAR_OUTPUT consenso_1_dispari, luci, suoneria, abbassa, alza, spia_apertura, allarme_alimentazione : BOOL; END_VAR
    VAR
        fase_attuale : Fase;
        concesso, passato, in_uscita : BOOL;
        t_avviso, t_chiuse : TON;
    END_VAR

    IF concesso AND passaggio_1_dispari THEN passato := TRUE; END_IF;
    IF passato AND liberazione_1_dispari THEN in_uscita := TRUE; END_IF;
    IF (in_uscita AND NOT liberazione_1_dispari) OR ripristino THEN
        concesso := FALSE; passato := FALSE; in_uscita := FALSE;
    END_IF;

    CASE fase_attuale OF
        aperto: IF annuncio_1_dispari THEN fase_attuale := avviso; END_IF;
        avviso: IF t_avviso.Q THEN fase_attuale := discesa; END_IF;
        discesa: IF controllo_chiusura THEN fase_attuale := chiuso; END_IF;
        chiuso: IF NOT annuncio_1_dispari AND NOT concesso THEN fase_attuale := salita; END_IF;
        salita:
            IF controllo_apertura AND annuncio_1_dispari THEN fase_attuale := avviso;
            ELSIF controllo_apertura THEN fase_attuale := aperto;
            END_IF;
    END_CASE;
    IF riserva_esaurita AND fase_attuale = discesa THEN fase_attuale := avviso; END_IF;
    t_avviso(IN := fase_attuale = avviso AND NOT riserva_esaurita, PT := T#7s);
    t_chiuse(IN := fase_attuale = chiuso AND controllo_chiusura AND NOT riserva_esaurita, PT := T#1s);

    IF t_chiuse.Q AND annuncio_1_dispari THEN concesso := TRUE; END_IF;
    consenso_1_dispari := concesso AND NOT passato AND t_chiuse.Q;
    luci := fase_attuale <> aperto;
    suoneria := luci;
    abbassa := fase_attuale = discesa OR fase_attuale = chiuso;
    alza := fase_attuale = salita;
    spia_apertura := fase_attuale = aperto AND controllo_apertura;
    allarme_alimentazione := manca_rete OR luci_buie;
END_PROGRAM
