from demandmatch.checkers.work import Work
from demandmatch.model.errors import UndecidedError
from tests.checkers.small import refused


def test_steps_add_up_to_a_limit_that_grows_with_the_instance():
    work = Work(3)
    work.spend(20_000_000)
    work.spend(300)
    message = "the certificate demands more than the limit of 20,000,300 steps to check"
    with refused(message, UndecidedError):
        work.spend(1)


def test_states_count_as_steps_and_have_a_limit_of_their_own():
    work = Work(0)
    work.hold(500_000)
    work.hold(500_000)
    assert work.spent == 1_000_000
    with refused(
        "the certificate demands more than the limit of 500,000 partial packings in one knapsack",
        UndecidedError,
    ):
        work.hold(500_001)
