(* Half barriers worked by the trains, with alarms a, b and c (IEPL 2.3 and article 7).

   Each input and output has the name of its terminal, so none needs a line in [morsetti].
   Change what you like, and run `interlocking prove` on the installation file. *)

{% include "rilevatori.st" %}

{% set binari = routes | map("replace", "_dispari", "") | map("replace", "_pari", "") | unique | list if schema in ("direzione", "occupazione") else [] %}
{% set guasto = "allarme_a" if pl.opzioni.allarme_c else "guasto" %}
PROGRAM Semibarriere
    VAR_INPUT
        {{ declared(read) }}
    END_VAR
    VAR_OUTPUT
        {{ declared(outputs) }}
    END_VAR
    VAR
{% for b in binari %}
        binario_{{ b }} : Binario;
{% else %}
{% for r in routes %}
        via_{{ r }} : Percorso;
{% endfor %}
{% endfor %}
        preavviso : TON;
        attesa_controllo : TON;
        chiusura_lunga : TON;
        richiesta, anomalia, a_riposo{{ ", guasto" if guasto == "guasto" }} : BOOL;
        in_corsa, smemorata : BOOL;
    END_VAR
    VAR RETAIN avviato : BOOL; END_VAR

    (* A restart loses track of the trains, so the road stays closed until the maintainer's reset. *)
    smemorata := (smemorata OR (avviato AND NOT in_corsa)) AND NOT ripristino;
    avviato := TRUE;
    in_corsa := TRUE;

{% for b in binari %}
    binario_{{ b }}(comando_dispari := comando_{{ b }}_dispari, liberazione_dispari := liberazione_{{ b }}_dispari,
        comando_pari := comando_{{ b }}_pari, liberazione_pari := liberazione_{{ b }}_pari, ripristino := ripristino,
        richiesta_dispari => richiesta_{{ b }}_dispari, richiesta_pari => richiesta_{{ b }}_pari);
{% endfor %}
{% for r in routes if not binari %}
    via_{{ r }}(comando := {{ every("comando_" ~ r, "NOT ?comando_inattivo_" ~ r, "NOT ?fuori_servizio_" ~ r[0]) }},
        liberazione := liberazione_{{ r }}, ripristino := {{ some("ripristino", "?fuori_servizio_" ~ r[0]) }});
{% if "richiesta_" ~ r in outputs %}
    richiesta_{{ r }} := via_{{ r }}.richiesta;
{% endif %}
{% endfor %}
    richiesta := {{ some("richiesta_" ~ routes | join(" OR richiesta_") if binari else "via_" ~ routes | join(".richiesta\n        OR via_") ~ ".richiesta", "?richiesta_diretta", "smemorata") }};

{% if "chiusura_accertata" in outputs %}
    (* `abbassa` is still the last scan's: barriers that were told to rise may be leaving their contact. *)
    chiusura_accertata := richiesta AND abbassa AND controllo_chiusura;

{% endif %}
    (* The lights come first, and stay on until the barriers are up again (DPR495 187.4).
       After a loss of power, the road is warned afresh before anything moves. *)
    luci := richiesta OR NOT controllo_apertura;
    suoneria := luci;
    preavviso(IN := luci AND NOT riserva_esaurita, PT := T#{{ pl.misure.preavviso_s }}s);
    abbassa := preavviso.Q AND richiesta;
    alza := preavviso.Q AND NOT richiesta;

    (* Alarm a holds the departure signals at danger, until the maintainer lets it end (IEPL 7.1, 7.2). *)
    attesa_controllo(IN := abbassa AND NOT controllo_chiusura, PT := T#{{ pl.misure.attesa_controllo_s }}s);
    anomalia := {{ some("attesa_controllo.Q OR controllo_assente", "luci_buie", "riserva_esaurita", "?lavori_m45", "?interruzione") }};
    a_riposo := controllo_chiusura OR NOT luci;
    {{ guasto }} := anomalia OR ({{ guasto }} AND NOT (riarmo AND a_riposo));

    allarme_b := manca_rete;
    chiusura_lunga(IN := controllo_chiusura, PT := T#5m);
    {{ "allarme_c :=" if pl.opzioni.allarme_c else "allarme_a := guasto OR" }} chiusura_lunga.Q;
END_PROGRAM
