"""The optional numbers reach the machines and their claims."""

import pytest

from interlocking import System, catalogue, prove
from interlocking.installation.parameters import Rilievo


def system_of(tipo, **numbers):
    """At 108 km/h, which is 30 m a second."""
    misure = Rilievo(**{"velocita_max_kmh": 108, "distanza_comando_m": 1200, "distanza_segnale_m": 60} | numbers)
    return catalogue.system_for(catalogue.types()[tipo](1, "dispari", misure=misure))


@pytest.mark.parametrize(
    ("tipo", "claim", "key", "last_good", "first_bad", "others"),
    [
        ("senza_barriere", "preavviso_minimo", "distanza_comando_m", 900, 899, {}),
        ("senza_barriere", "preavviso_minimo", "distanza_comando_m", 930, 929, {"reazione_s": 1}),
        ("semibarriere", "preavviso_minimo", "distanza_comando_m", 930, 929, {"reazione_s": 1}),
        ("barriere_complete", "preavviso_prima_della_discesa", "reazione_s", 2, 2.1, {}),
        ("barriere_complete", "treno_transita", "distanza_avviso_m", 660, 661, {"reazione_s": 1}),
    ],
)
def test_a_claim_is_decided_to_the_last_step(tipo, claim, key, last_good, first_bad, others):
    for value, verdict in ((last_good, True), (first_bad, False)):
        system = system_of(tipo, **{key: value}, **others)
        claims = [each for each in system.properties if each.id.startswith(claim)]
        assert claims
        assert prove(System("PL", system.machines, claims), warn=False).ok == verdict


@pytest.mark.parametrize("tipo", ["barriere_complete", "manovrate_a_distanza", "pai_pl", "tv", "senza_barriere"])
def test_the_signal_is_claimed_to_clear_in_time_only_where_the_braking_room_is_stated(tipo):
    def limits(system):
        return [claim.within for claim in system.properties if claim.id == "treno_transita[1_dispari_avviso]"]

    def rule(system):
        (found,) = (each for each in system.rules if each.id == "via_libera_in_tempo")
        return found

    unstated, stated = system_of(tipo), system_of(tipo, distanza_avviso_m=300)
    assert (limits(unstated), rule(unstated).needs) == ([], ("distanza_avviso_m",))
    # The train runs 1200 - 60 - 300 m before its driver must know.
    assert limits(stated) == [28]
    assert rule(system_of(tipo, distanza_avviso_m=1)).holds
    assert not rule(system_of(tipo, distanza_avviso_m=1100)).holds
