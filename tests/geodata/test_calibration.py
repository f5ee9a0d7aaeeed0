import numpy as np
import pytest

HEADER = "from_lat,from_lon,to_lat,to_lon,minutes,km,count\n"
#: A hundredth of a degree of latitude, times the detour of 1.3; and that at 25 km/h.
KM, MINUTES = 1.44554, 3.46929


def legs(*rows):
    return HEADER + "".join(f"49.2,-123,{49.2 + n / 100:.2f},-123,{rest}\n" for n, rest in rows)


def run(case, steps):
    ends = np.array([[[-123, 49.2]], [[-123, 49.2 + steps / 100]]])
    runs = case.deadhead_model.roads.between(*ends)
    return 60 * runs.hours[0], runs.km[0]


def test_one_leg_scales_times_distances_and_so_costs(case):
    before = case().network.deadhead.hours
    fitted = case(legs_csv=legs((2, f"{4 * MINUTES},{3 * KM},")))
    assert run(fitted, 4) == pytest.approx((8 * MINUTES, 6 * KM), rel=1e-4)
    assert fitted.network.deadhead.hours == pytest.approx(2 * before, rel=1e-4)


def test_many_legs_reveal_a_fixed_time_for_each_run(case):
    fitted = case(legs_csv=legs(*((n, f"{6 + 2 * n},,") for n in range(1, 11))))
    assert run(fitted, 20) == pytest.approx((46, 20 * KM), rel=0.01)


def test_legs_weigh_by_their_count(case):
    assert run(case(legs_csv=legs((2, "10,,3"), (2, "14,,1"))), 2)[0] == pytest.approx(11)


def test_a_mistyped_leg_is_left_out_with_a_warning(case):
    fitted = case(legs_csv=legs((2, "10,,"), (4, "20,,"), (3, "1500,,")))
    assert run(fitted, 3)[0] == pytest.approx(15)
    assert "legs.csv, row 4: not used" in fitted.warnings[0]


def test_a_run_beside_a_known_leg_leans_halfway_towards_its_time(case):
    # Legs 5.6 km apart lie on the line 6 + 2n, but for two that are 6 minutes either side of it.
    rows = [(n, f"{6 + 2 * n},,") for n in range(5, 45, 5)]
    more = "49.2,-122.9,49.22,-122.9,16,,\n49.2,-122.8,49.22,-122.8,4,,\n"
    roads = case(legs_csv=legs(*rows) + more).deadhead_model.roads
    south, north = (
        np.array([[lon, lat] for lon in (-122.9, -122.8, -122.7)]) for lat in (49.2, 49.22)
    )
    for ends in ((south, north), (north, south)):
        assert 60 * roads.between(*ends).hours == pytest.approx([13, 7, 10], rel=0.02)
