from _progetto import progetto

system = progetto("via_impedita_difettoso", guarda_il_consenso=False)
