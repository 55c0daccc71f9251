from _progetto import progetto

system = progetto("veicolo_intrappolato_corretto", con_verifica_area=True)
