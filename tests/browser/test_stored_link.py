import shutil
from pathlib import Path

FORMAT_1 = Path(__file__).parent.parent / "formats" / "1"


def test_a_stored_link_opens_its_case_scenario_and_view(planner, serve, tiny, tmp_path):
    shutil.copytree(FORMAT_1 / "home", tmp_path / "home")
    planner.visit(serve(tiny) + (FORMAT_1 / "link.txt").read_text("ascii").strip())
    assert planner.totals()["unsplit"] == 59_890
    titles = [title.text for title in planner.all(".caption strong")]
    assert titles == ["Best unsplit · Base", "Heuristic · Every key"]
    assert planner.text(".inspector h2") == "4 University"
    assert "from 0 to 10" in planner.text("#finding")
