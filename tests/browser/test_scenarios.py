"""Changing, fixing, keeping and sharing scenarios."""

from geodata.cases.scenario_files import read_scenario


def save_as(page, name):
    page.click("#save-menu")
    page.type("#save-name", name)


def test_each_assumption_shows_as_a_change_that_can_be_taken_back_alone(on_tiny):
    page = on_tiny
    page.click("#rail-assumptions")
    assert not page.find("[name=cost_per_hour]").is_enabled()
    assert "rates do not change them" in page.text(".assumptions")
    page.click("[data-garage=C] summary")
    page.type("[data-garage=C] [name=cost_per_bus]", 900)
    page.type("[name=spare_percent]", 0)
    assert [chip.text for chip in page.all(".chip")] == [
        "Spares 0%",
        "Cedar Flats: capital $900 a bus",
    ]
    page.click("[aria-label^='Take back: Cedar']")
    assert page.totals()["unsplit"] == 41_640
    assert page.find("[data-garage=C] [name=cost_per_bus]").get_attribute("value") == "200"


def test_a_number_out_of_range_changes_nothing(on_tiny):
    on_tiny.click("#rail-assumptions")
    on_tiny.type("[name=spare_percent]", -5)
    assert "Spare buses (%): -5 cannot be used" in on_tiny.text(".notice.bad")
    assert on_tiny.find("[name=spare_percent]").get_attribute("value") == "10"
    on_tiny.click("#rail-garages")
    on_tiny.type("[data-garage=A] [type=number].high", 3)
    assert "Lower its minimum of 5 first" in on_tiny.text(".notice.bad")
    assert (on_tiny.totals()["unsplit"], on_tiny.all(".chip")) == (43_100, [])


def test_a_fix_gives_a_plan_where_only_split_plans_exist(on_tiny):
    page = on_tiny
    page.type("[data-garage=A] [type=number].high", 18)
    page.type("[data-garage=B] [type=number].high", 18)
    page.type("[data-garage=B] [type=number].low", 18)
    page.click("[data-garage=C] .closed")
    page.type("[data-garage=A] [type=number].low", 18)
    page.click("#rail-assumptions")
    page.type("[name=spare_percent]", 12)
    assert page.totals()["split"] is not None
    assert page.text(".no-plan h2") == "No unsplit plan exists"
    page.click(".fix")
    assert page.totals()["unsplit"] is not None


def test_a_fix_gives_a_plan_where_trolleys_have_no_room(on_vancouver):
    page = on_vancouver
    page.click("[data-garage=E5] .closed")
    page.click("[data-garage=C5] .closed")
    assert "trolley" in page.text(".no-plan")
    page.click(".fix", "Raise Burnaby’s maximum by 90")
    assert page.totals()["unsplit"] is not None


def test_undo_redo_back_and_reload_all_return_to_the_right_scenario(on_tiny):
    page = on_tiny
    page.click_garage("B")
    for step, total in [
        (lambda: page.click("#undo"), 43_100),
        (lambda: page.click("#redo"), 50_640),
        (lambda: page.visit(page.driver.current_url), 50_640),
        (lambda: page.click("#reset"), 43_100),
        (page.driver.back, 50_640),
    ]:
        step()
        page.settle()
        assert page.totals()["unsplit"] == total


def test_a_saved_scenario_is_there_on_a_new_server_with_another_port(planner, serve, tiny):
    planner.visit(serve(tiny))
    planner.click_garage("B")
    save_as(planner, "No <b>Birch</b>")
    planner.visit(serve(tiny))
    planner.click("#tab-scenarios")
    rows = [row.text for row in planner.all("#scenario-table tbody tr")]
    assert "$43,100" in rows[0]
    assert rows[1].startswith("No <b>Birch</b> $50,040")
    planner.click("#scenario-table .link", "Birch")
    assert planner.totals()["unsplit"] == 50_640


def test_saving_over_a_scenario_asks_first(on_tiny, tmp_path):
    on_tiny.click_garage("B")
    save_as(on_tiny, "Mine")
    on_tiny.click_garage("B")
    save_as(on_tiny, "Mine")
    (path,) = (tmp_path / "home").rglob("mine-*.toml")
    assert read_scenario(path).garages["B"].state == "closed"
    on_tiny.click(".notice button", "Replace")
    assert read_scenario(path).garages == {}


def test_a_downloaded_scenario_opens_again_and_a_bad_file_changes_nothing(
    on_tiny, downloaded, tmp_path
):
    page = on_tiny
    page.click_garage("B")
    page.click("#scenario-menu")
    page.click(".menu .item", "Download")
    path = downloaded(".toml")
    page.click("#reset")
    page.find("[data-upload=open-scenario]").send_keys(str(path))
    page.until(lambda: page.totals()["unsplit"] == 50_640)
    (tmp_path / "bad.toml").write_text("spare_percnt = 3")
    page.find("[data-upload=open-scenario]").send_keys(str(tmp_path / "bad.toml"))
    assert "Did you mean 'spare_percent'?" in page.text(".notice.bad")
    assert page.totals()["unsplit"] == 50_640


def test_a_pasted_link_gives_the_same_scenario_and_view(on_tiny, second_planner):
    page = on_tiny
    page.click_garage("B")
    page.click("#plan-split")
    page.click("[aria-label='Zoom in']")
    second_planner.visit(page.driver.current_url)
    assert second_planner.totals() == page.totals()
    assert second_planner.text(".caption strong") == "Split allowed"
    assert second_planner.edges() == page.edges()


def test_a_damaged_link_says_so_on_a_working_page(on_tiny):
    on_tiny.click_garage("B")
    on_tiny.visit(on_tiny.driver.current_url[:-9])
    assert "damaged or cut short" in on_tiny.text(".notice.bad")
    assert on_tiny.totals()["unsplit"] == 43_100
