from _progetto import progetto

system = progetto("veicolo_intrappolato_difettoso", con_verifica_area=False)
