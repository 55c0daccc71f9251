from _progetto import progetto

system = progetto("liberazione_dalla_testa_corretto", attende_la_coda=True)
