from _progetto import progetto

system = progetto("liberazione_dalla_testa_difettoso", attende_la_coda=False)
