import numpy as np


def test_a_request_whose_pairs_would_take_hours_is_refused_with_the_cause(api, refusal):
    places = np.random.default_rng(0).uniform((20, 80), (50, 130), (2000, 2)).tolist()
    body = {
        "stations": [{"lat": lat, "lon": lon} for lat, lon in places],
        "grid": {"south": 30, "north": 32.1, "west": 110, "east": 112.1, "step_deg": 0.1},
        "trials": 100_000,
        "min_pair_difference_us": 100,
    }
    reply = api.post("/api/v1/evaluations/", body)
    assert refusal(reply) == ("trials", "limit")
    assert "pairs of stations" in reply.json()["errors"][0]["message"]
