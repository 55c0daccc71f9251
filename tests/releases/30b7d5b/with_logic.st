(* Road lights with no barriers, and signals that repeat them to the driver (IEPL 13.3).

   Each input and output has the name of its terminal, so none needs a line in [morsetti].
   Change what you like, and run `interlocking prove` on the installation file. *)

TYPE
    Bloccamento : (libero, concesso, impegnato, in_liberazione);
END_TYPE

(* Holds the road closed for one route, from the consent until that train has gone (IEPL 1.7c). *)
FUNCTION_BLOCK Percorso
    VAR_INPUT annuncio, passaggio, liberazione, protetto, ripristino : BOOL; END_VAR
    VAR_OUTPUT consenso, richiesta : BOOL; END_VAR
    VAR stato : Bloccamento; END_VAR

    CASE stato OF
        libero:         IF annuncio AND protetto THEN stato := concesso; END_IF;
        concesso:       IF passaggio THEN stato := impegnato; END_IF;
        impegnato:      IF liberazione THEN stato := in_liberazione; END_IF;
        in_liberazione: IF NOT liberazione THEN stato := libero; END_IF;
    END_CASE;
    IF ripristino THEN stato := libero; END_IF;

    consenso := stato = concesso AND protetto;
    richiesta := annuncio OR stato <> libero;
END_FUNCTION_BLOCK

PROGRAM SenzaBarriere
    VAR_INPUT
        annuncio_1_dispari, passaggio_1_dispari, liberazione_1_dispari : BOOL;
        luci_buie : BOOL;
        ripristino : BOOL;                  (* from the maintainer *)
    END_VAR
    VAR_OUTPUT
        consenso_1_dispari : BOOL;
        luci, suoneria : BOOL;
    END_VAR
    VAR
        via_1_dispari : Percorso;
        preavviso : TON;
        protetto, richiesta : BOOL;
    END_VAR

    (* A signal clears only once the lights have shown for a while, and as long as they do. *)
    protetto := preavviso.Q AND NOT luci_buie;
    via_1_dispari(annuncio := annuncio_1_dispari, passaggio := passaggio_1_dispari, liberazione := liberazione_1_dispari,
        protetto := protetto, ripristino := ripristino, consenso => consenso_1_dispari);
    richiesta := via_1_dispari.richiesta;

    luci := richiesta;
    suoneria := luci;
    preavviso(IN := luci, PT := T#7s);
END_PROGRAM
