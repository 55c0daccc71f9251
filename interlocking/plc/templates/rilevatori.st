{# The block that turns the detectors of half barriers into requests for the closure. #}
{% if schema == "conteggio" %}
(* Counts the trains between a route's command point and its release device. *)
FUNCTION_BLOCK Percorso
    VAR_INPUT comando, liberazione, ripristino : BOOL; END_VAR
    VAR_OUTPUT richiesta : BOOL; END_VAR
    VAR
        treni : INT;            (* the block lets in two at most *)
        entra : R_TRIG;         (* a head reaches the command point *)
        esce : F_TRIG;          (* a tail leaves the release device *)
    END_VAR

    entra(CLK := comando);
    esce(CLK := liberazione);
    (* One train can leave and another come between two scans, so neither is an ELSIF of the other. *)
    IF ripristino THEN treni := 0; END_IF;
    IF esce.Q AND treni > 0 THEN treni := treni - 1; END_IF;
    IF entra.Q AND treni < 2 THEN treni := treni + 1; END_IF;
{% if pl.opzioni.rilevatore_comando == "ideale" %}
    richiesta := treni > 0;
{% else %}
    (* A failed circuit shows a train for ever, and counts no more. *)
    richiesta := treni > 0 OR comando;
{% endif %}
END_FUNCTION_BLOCK
{% elif schema == "memoria" %}
(* One memory for each route: set at the command point, and ended as a tail leaves the release device.
{% if pl.opzioni.rilevatore_comando == "approccio" %}
   A second train is still on the approach circuit by then, and sets it again. *)
{% else %}
   It cannot count, so it needs treni_per_tratta = 1. *)
{% endif %}
FUNCTION_BLOCK Percorso
    VAR_INPUT comando, liberazione, ripristino : BOOL; END_VAR
    VAR_OUTPUT richiesta : BOOL; END_VAR
    VAR esce : F_TRIG; END_VAR

    esce(CLK := liberazione);
    richiesta := comando OR (richiesta AND NOT esce.Q AND NOT ripristino);
END_FUNCTION_BLOCK
{% elif schema == "direzione" %}
(* A train that leaves runs over the far command point, which must not count as another train.
   So the first train sets the direction of the track, until the last has cleared that point. *)
FUNCTION_BLOCK Binario
    VAR_INPUT comando_dispari, comando_pari, liberazione_dispari, liberazione_pari, ripristino : BOOL; END_VAR
    VAR_OUTPUT richiesta_dispari, richiesta_pari : BOOL; END_VAR
    VAR
        dispari, pari : BOOL;
        attesi : INT;           (* trains that have yet to leave the release device *)
        dentro : INT;           (* those that have yet to leave the far command point *)
        vicino, lontano, liberazione : BOOL;    (* the direction's detectors, as the last scan saw them *)
    END_VAR

    IF liberazione AND NOT ((dispari AND liberazione_dispari) OR (pari AND liberazione_pari)) AND attesi > 0 THEN attesi := attesi - 1; END_IF;
    IF lontano AND NOT ((dispari AND comando_pari) OR (pari AND comando_dispari)) AND dentro > 0 THEN dentro := dentro - 1; END_IF;
    IF ripristino THEN attesi := 0; dentro := 0; END_IF;
    (* A failed circuit shows a train for ever, and so keeps its direction and the road closed. *)
    IF attesi = 0 AND dentro = 0 AND NOT ((dispari AND comando_dispari) OR (pari AND comando_pari)) THEN
        dispari := comando_dispari;
        pari := comando_pari AND NOT dispari;
        vicino := FALSE;
    END_IF;
    IF ((dispari AND comando_dispari) OR (pari AND comando_pari)) AND NOT vicino THEN
        IF attesi < 2 THEN attesi := attesi + 1; END_IF;
        IF dentro < 2 THEN dentro := dentro + 1; END_IF;
    END_IF;
    vicino := (dispari AND comando_dispari) OR (pari AND comando_pari);
    lontano := (dispari AND comando_pari) OR (pari AND comando_dispari);
    liberazione := (dispari AND liberazione_dispari) OR (pari AND liberazione_pari);

    richiesta_dispari := dispari AND (attesi > 0 OR vicino);
    richiesta_pari := pari AND (attesi > 0 OR vicino);
END_FUNCTION_BLOCK
{% else %}
(* The road is closed while the island or an approach circuit shows a train.
   The first train sets the direction, so that it is ignored as it leaves over the other approach. *)
FUNCTION_BLOCK Binario
    VAR_INPUT comando_dispari, comando_pari, liberazione_dispari, liberazione_pari, ripristino : BOOL; END_VAR
    VAR_OUTPUT richiesta_dispari, richiesta_pari : BOOL; END_VAR
    VAR dispari, pari, isola, occupato : BOOL; END_VAR

    isola := liberazione_dispari OR liberazione_pari;
    occupato := (comando_dispari OR comando_pari OR isola) AND NOT ripristino;
    dispari := (comando_dispari AND NOT pari) OR (dispari AND occupato);
    pari := (comando_pari AND NOT dispari) OR (pari AND occupato);
    richiesta_dispari := NOT pari AND (comando_dispari OR isola);
    richiesta_pari := pari AND (comando_pari OR isola);
END_FUNCTION_BLOCK
{% endif %}
