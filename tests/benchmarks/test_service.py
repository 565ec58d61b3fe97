from recovery_core import Options
from tests.benchmarks import service


def test_on_a_short_list_of_sites_the_plan_serves_as_many_as_the_integer_program():
    fields = service.LINKS | {"generators": 1, "trailer_capacity": 200, "priorities": True}
    scenario = service.listed(service.peopled(0.1, **fields), 3000)
    _, ours, theirs, bound = service.beside_highs(scenario, Options(effort="quick", max_trailers=2), 10)
    assert bound is None
    assert (round(ours[0]), ours[1]) == (round(theirs[0]), theirs[1])
    assert ours[0] > 0
