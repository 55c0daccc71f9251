{% set o = pl.opzioni %}
{% set barriere = pl.barriere_complete %}
{% set pai = pl.sussidio == "pai_pl" %}
{% set blocca = o.collegamento == "bloccabile" %}
{% set a_mano = "consenso_guardiano" in inputs %}
{% set posti = like("tasto_video") | map("replace", "tasto_video", "") | list %}
{% set gruppo = like("controllo_chiusura") | length > 1 %}
{% set chiuse, aperte = ("chiuse", "aperte") if gruppo else ("controllo_chiusura", "controllo_apertura") %}
{% set scendono = "abbassa_di_entrata" if o.barriere_sdoppiate else "abbassa" %}
{% set vie = routes if pl.protetto else [] %}
{% set memoria = "ripristino" in inputs %}
{% set bloccate = a_mano or "lampada_bianca" in outputs %}
{% if not pl.automatico %}
(* Full barriers that a keeper works{{ ", and whose signals wait for his consent" if pl.protetto }} (IEPL article 8).
{% elif pai %}
(* Full barriers whose signals wait for a PAI-PL to find the area free (IEPL 1.7, articles 6 and 10).
{% elif posti %}
(* Full barriers whose signals wait for an operator at a TV monitor (IEPL 1.7, articles 6 and 9).
{% elif barriere %}
(* Full barriers worked by the trains, and locked to their protecting signals (IEPL 1.7 and article 6).
{% else %}
(* Road lights with no barriers, and signals that repeat them to the driver (IEPL 13.3).
{% endif %}

   Each input and output has the name of its terminal, so none needs a line in [morsetti].
   Change what you like, and run `interlocking prove` on the installation file. *)

TYPE
{% if blocca %}
    Bloccamento : (libero, concesso, impegnato, in_liberazione);
{% endif %}
{% if pai %}
    Accertamento : (riposo, in_scansione, accertata, ingombro, anormalita);
{% endif %}
{% if not pl.automatico %}
    Movimento : (aperto, in_chiusura, chiuso, in_apertura);
{% endif %}
END_TYPE

{% if vie %}
{% if blocca %}
(* Holds the road closed for one route, from the consent until that train has gone (IEPL 1.7c). *)
{% else %}
(* Keeps the consent for one route, until its train passes the signal or the keeper takes it back (IEPL 8.1). *)
{% endif %}
FUNCTION_BLOCK Percorso
    VAR_INPUT annuncio, passaggio, {{ "liberazione, " if blocca }}protetto, {{ "concessione, " if a_mano }}ripristino : BOOL; END_VAR
    VAR_OUTPUT consenso, bloccato, richiesta : BOOL; END_VAR
{% if blocca %}
    VAR stato : Bloccamento; END_VAR

    (* No step is an ELSIF of another: a train that runs on sight must not leave a consent out for a scan. *)
    IF stato = in_liberazione AND NOT liberazione THEN stato := libero; END_IF;
    IF stato = libero AND annuncio AND protetto{{ " AND concessione" if a_mano }} THEN stato := concesso; END_IF;
    IF stato = concesso AND passaggio THEN stato := impegnato; END_IF;
    IF stato = impegnato AND liberazione THEN stato := in_liberazione; END_IF;
    IF ripristino THEN stato := libero; END_IF;

    consenso := stato = concesso AND annuncio AND protetto;
    bloccato := stato <> libero;
{% else %}

    bloccato := (bloccato OR (annuncio AND protetto AND concessione)) AND NOT passaggio AND NOT ripristino;
    consenso := bloccato AND annuncio AND protetto;
{% endif %}
    richiesta := annuncio OR bloccato;
END_FUNCTION_BLOCK

{% endif %}
{% if posti %}
(* The operator's consent lasts for one closure. It blanks the monitor, which a button relights (IEPL 9.6). *)
FUNCTION_BLOCK PostoTv
    VAR_INPUT fine_chiusura, tasto_consenso, tasto_monitor : BOOL; END_VAR
    VAR_OUTPUT richiesta, consenso, monitor : BOOL; END_VAR
    VAR
        riacceso : BOOL;
        durata : TON;
    END_VAR

    (* The request waits for the button to be up, so that an earlier press does not count. *)
    consenso := (consenso OR (richiesta AND tasto_consenso)) AND NOT fine_chiusura;
    richiesta := (richiesta OR NOT tasto_consenso) AND NOT consenso AND NOT fine_chiusura;
    durata(IN := riacceso, PT := T#60s);
    riacceso := (riacceso OR tasto_monitor) AND NOT richiesta AND NOT durata.Q;
    monitor := richiesta OR riacceso;
END_FUNCTION_BLOCK

{% endif %}
PROGRAM {{ pl.tipo | replace("_", " ") | title | replace(" ", "") }}
    VAR_INPUT
        {{ declared(read) }}
    END_VAR
    VAR_OUTPUT
        {{ declared(outputs) }}
    END_VAR
    VAR
{% for r in vie %}
        via_{{ r }} : Percorso;
{% endfor %}
{% for di in posti %}
        posto{{ di }} : PostoTv;
{% endfor %}
        preavviso : TON;
{% if pai %}
        durata : TON;
        pai : Accertamento;
{% endif %}
        {{ declared(["protetto" if vie, "richiesta", "chiuse aperte" if gruppo, "fine_chiusura" if pai or posti, "concessione" if a_mano and vie, "bloccata" if bloccate and vie, "riapre" if a_mano, "chiudeva" if o.doppia_manovra] | select) }}
{{ "        in_corsa, smemorata : BOOL;\n" if memoria }}    END_VAR
{% if not pl.automatico %}
    VAR RETAIN manovra : Movimento; END_VAR     (* a restart must not turn a movement back *)
{% endif %}
{% if memoria %}
    VAR RETAIN avviato : BOOL; END_VAR

    (* A restart loses the locks, so the road stays closed, with no consent, until the maintainer's reset. *)
    smemorata := (smemorata OR (avviato AND NOT in_corsa)) AND NOT ripristino;
    avviato := TRUE;
    in_corsa := TRUE;
{% endif %}

{% if gruppo %}
    chiuse := {{ every(*like("controllo_chiusura")) }};
    aperte := {{ every(*like("controllo_apertura")) }};

{% endif %}
{% if pai or posti %}
    (* What was found of the area serves one closure, and no longer (IEPL 9.6, 10.5, 15.11). *)
    fine_chiusura := {{ some("alza", "NOT controllo_chiusura", "riserva_esaurita", "?lavori_al_sussidio") }};
{% for di in posti %}
    posto{{ di }}(fine_chiusura := fine_chiusura, tasto_consenso := tasto_consenso_tv{{ di }}, tasto_monitor := tasto_video{{ di }},
        richiesta => richiesta_tv{{ di }}, consenso => consenso_tv{{ di }}, monitor => video{{ di }});
{% endfor %}

{% endif %}
{% if pai %}
    (* One scan for each closure, which ends on a free area or after 10 s (IEPL 10.4, 10.5). *)
    CASE pai OF
        riposo: pai := in_scansione;
        in_scansione:
            IF pai_guasto THEN pai := anormalita;
            ELSIF area_libera THEN pai := accertata;
            END_IF;
    END_CASE;
    IF fine_chiusura THEN pai := riposo; END_IF;
    durata(IN := pai = in_scansione, PT := T#10s);
    IF durata.Q THEN pai := ingombro; END_IF;
    scansione := pai = in_scansione;

{% endif %}
{% if vie %}
{% if barriere %}
    (* A signal clears only over closed barriers{{ " and a free area" if pai }} (IEPL 1.7a{{ ", 10.4" if pai }}).
       `alza` is still the last scan's: barriers that were told to rise may be leaving their contact. *)
{% set deroga = some("?conferma_presenziante", "?svincolo") %}
    protetto := {{ every(
        "((" ~ chiuse ~ " AND NOT alza) OR " ~ deroga ~ ")" if deroga else chiuse ~ " AND NOT alza",
        "pai = accertata" if pai, "NOT riserva_esaurita",
        "NOT ?luci_buie" if o.controllo_luci_vincolante,
        "(svincolo OR NOT ?collegamento_guasto)" if o.svincolo else "NOT ?collegamento_guasto",
        "NOT ?lavori_m45", "NOT ?chiave_estratta", "NOT smemorata" if memoria) }};
{% else %}
    (* A signal clears only once the lights have shown for a while, and as long as they do. *)
    protetto := {{ every("preavviso.Q", "NOT luci_buie", "NOT ?lavori_m45", "NOT smemorata") }};
{% endif %}
{% if a_mano %}
    (* The keeper's consent sets the lock (IEPL {{ "6.7" if pl.automatico else "8.1" }}).{{ "\n       With the link released, he has to see one lock end before the next is set." if o.svincolo }} *)
    concessione := {{ some(
        "NOT leva_manuale OR consenso_guardiano" if pl.automatico else "(consenso_guardiano AND manovra = chiuso AND " ~ chiuse ~ ")",
        "(consenso_guardiano AND ?svincolo AND manovra <> in_apertura)", "(?consenso_permanente AND " ~ chiuse ~ ")") }};
{% endif %}
{% for r in vie %}
{% set di = (posti[0] if posti | length == 1 else "_" ~ r[2:]) if posti else "" %}
{% set escluso = some("?esclusione_tv_b_" ~ r, "?esclusione_tv_c" ~ di) %}
{% set visto = every("consenso_tv" ~ di, "NOT ?esclusione_tv_a" if r.endswith("_pari")) if posti else "" %}
    via_{{ r }}(annuncio := {{ every("annuncio_" ~ r, "NOT ?fuori_servizio_" ~ r[0]) }}, passaggio := passaggio_{{ r }},
        {{ "liberazione := liberazione_" ~ r ~ ", " if blocca }}protetto := {{ every("protetto", "(" ~ visto ~ " OR " ~ escluso ~ ")" if escluso else visto) }},
        {{ "concessione := " ~ every("concessione", "NOT (?svincolo AND bloccamento_" ~ r ~ ")") ~ ", " if a_mano }}ripristino := {{ some("?ripristino", "?liberazione_artificiale_" ~ r[0], "?fuori_servizio_" ~ r[0], "comando_apertura" if not blocca) }},
        consenso => consenso_{{ r }}{{ ", bloccato => bloccamento_" ~ r if "bloccamento_" ~ r in outputs }});
{% endfor %}
{% if bloccate %}
    bloccata := via_{{ vie | join(".bloccato\n        OR via_") }}.bloccato{{ " OR smemorata" if memoria }};
{% endif %}

{% endif %}
{% set chiesta = some("via_" ~ vie | join(".richiesta\n        OR via_") ~ ".richiesta", "?richiesta_diretta", "smemorata" if memoria) %}
{% if not pl.automatico %}
    (* No opening under a clear signal or a lock. A movement turns back only with the seal broken (IEPL 1.7, 8.8). *)
{% set a_via_impedita = every("NOT (" ~ some(*like("via_libera_")) ~ ")" if vie, "NOT ?collegamento_guasto") %}
    riapre := {{ every("comando_apertura", "NOT bloccata" if vie, "(svincolo OR (" ~ a_via_impedita ~ "))" if o.svincolo else a_via_impedita) }};
    CASE manovra OF
        aperto: IF comando_chiusura{{ " OR smemorata" if memoria }} THEN manovra := in_chiusura; END_IF;
        in_chiusura:
            IF controllo_chiusura THEN manovra := chiuso;
            ELSIF riapre AND antiregressore_spiombato THEN manovra := in_apertura;
            END_IF;
        chiuso: IF riapre THEN manovra := in_apertura; END_IF;
        in_apertura:
            IF comando_chiusura AND ({{ aperte }} OR antiregressore_spiombato) THEN manovra := in_chiusura;
            ELSIF {{ aperte }} THEN manovra := aperto;
            END_IF;
    END_CASE;
    richiesta := manovra = in_chiusura OR manovra = chiuso;
{% elif a_mano %}
    (* The lever gives the barriers to the trains or to the keeper (IEPL 6.7). *)
    IF leva_manuale THEN
        riapre := {{ every("comando_apertura", "NOT ?richiesta_diretta") }};
        richiesta := comando_chiusura OR chiudeva OR bloccata OR (richiesta AND NOT riapre);
    ELSE
        richiesta := {{ chiesta }};
    END_IF;
    chiudeva := comando_chiusura;       (* he may let go in the scan in which the lever moves *)
{% else %}
    richiesta := {{ chiesta }};
{% endif %}
{% if "chiusura_accertata" in outputs %}
    chiusura_accertata := {{ "richiesta AND NOT alza" if pl.automatico else "manovra = chiuso" }} AND {{ chiuse }};
{% endif %}

{% if barriere %}
    (* The lights come first, and stay on until the barriers are up again (DPR495 186.4).
       After a loss of power, the road is warned afresh before anything moves. *)
{% set avviso = "richiesta OR NOT " ~ aperte if pl.automatico else "manovra <> aperto" %}
{% if "luci" in outputs %}
    luci := {{ avviso }};
{% endif %}
{% set luci = "luci" if "luci" in outputs else "(" ~ avviso ~ ")" %}
{% if "suoneria" in outputs %}
    suoneria := {{ luci }} AND NOT {{ chiuse }};
{% endif %}
    preavviso(IN := {{ luci }} AND NOT riserva_esaurita, PT := T#{{ pl.misure.preavviso_s }}s);
    {{ scendono }} := preavviso.Q AND richiesta;
    alza := {{ "preavviso.Q AND NOT richiesta" if pl.automatico else "manovra = in_apertura" }};
{% if o.barriere_sdoppiate %}
    (* Entry barriers close first and open last, so that a vehicle inside can still drive out (IEPL 8.4). *)
    abbassa := abbassa_di_entrata AND controllo_chiusura_di_entrata AND NOT alza_di_entrata;
    alza_di_entrata := alza AND controllo_apertura;
{% endif %}
{% else %}
    luci := richiesta;
    suoneria := luci;
    preavviso(IN := luci, PT := T#{{ pl.misure.preavviso_s }}s);
{% endif %}
{% set anomalia = "pai = anormalita OR (pai_guasto AND pai <> accertata)" %}
{% set spie = {
    "spia_apertura": aperte,
    "spia_luci": "luci_buie",
    "allarme_alimentazione": some("manca_rete", "?luci_buie", anomalia if pai and not o.di_stazione),
    "luce_rossa_pai": anomalia,
    "lampada_bianca": "NOT bloccata",
} %}
{% for spia in spie if spia in outputs %}
{% if loop.first %}

    (* The control post (IEPL {{ "6.4, 6.9" if pl.automatico else "8.22" }}{{ ", 10.5" if pai }}). *)
{% endif %}
    {{ spia }} := {{ spie[spia] }};
{% endfor %}
END_PROGRAM
