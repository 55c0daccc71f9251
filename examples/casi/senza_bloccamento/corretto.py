from _progetto import progetto

system = progetto("senza_bloccamento_corretto", con_bloccamento=True)
