from _progetto import progetto

system = progetto("via_impedita_corretto", guarda_il_consenso=True)
