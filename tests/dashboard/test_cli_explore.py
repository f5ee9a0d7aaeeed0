import json

from pypdf import PdfReader

from dashboard.cli import main, running
from dashboard.exports import formats
from tests.conftest import TINY


def test_the_move_curve_is_printed_with_the_fewest_moves_that_mend_today(capsys):
    assert main(["explore", str(TINY), "--moves"]) == 0
    text = capsys.readouterr().out
    assert "The fewest moves that meet every limit are 1." in text
    assert all(total in text for total in ("$45,600", "$43,100", "no plan exists"))


def test_json_holds_each_question(capsys):
    assert main(["explore", str(TINY), "--sites", "--sweep", "spare_percent=0:10:2", "--json"]) == 0
    sites, sweep = json.loads(capsys.readouterr().out)["explorations"]
    assert [(p["open"], p["total"]) for p in sites["points"][:2]] == [
        (list("ABC"), 43_100),
        (list("AC"), 50_640),
    ]
    assert [point["total"] for point in sweep["points"]] == [41_640, 43_100]


def test_asking_nothing_or_nonsense_is_bad_input(capsys):
    assert main(["explore", str(TINY)]) == 2
    assert main(["explore", str(TINY), "--sweep", "growth_percent=many"]) == 2
    assert "like growth_percent=0:40" in capsys.readouterr().err


def test_a_briefing_holds_what_was_asked(tmp_path):
    (tmp_path / "s.toml").write_text('[routes."4"]\npin = "A"')
    command = [
        "export",
        str(TINY),
        "--scenario",
        str(tmp_path / "s.toml"),
        "--out",
        str(tmp_path / "b.pdf"),
    ]
    assert main([*command, "--rules", "--sites", "--moves"]) == 0
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "b.pdf").pages)
    assert "Route 4 pinned to Alder Street: $4,220 a year." in text
    assert "What if a site falls through?" in text


def test_with_no_plan_at_all_it_says_why(tmp_path, capsys):
    (tmp_path / "s.toml").write_text('[garages.A]\nstate = "closed"')
    assert main(["explore", str(TINY), "--scenario", str(tmp_path / "s.toml"), "--sites"]) == 3
    assert "32 need a home" in capsys.readouterr().out


def test_one_interrupt_ends_an_exports_explorations_too(tmp_path, monkeypatch):
    stopped = []

    def interrupted(work, stop, progress):
        stopped.append(stop.is_set())
        result = work()
        stop.set()
        return result

    monkeypatch.setattr(running, "until_interrupted", interrupted)
    monkeypatch.setattr(formats, "export", lambda *_: b"briefing")
    assert main(["export", str(TINY), "--moves", "--out", str(tmp_path / "b.pdf")]) == 0
    assert stopped == [False, True]
