from _progetto import progetto

system = progetto("senza_bloccamento_difettoso", con_bloccamento=False)
