"""The checker of results. `tox -e verify` proves it sound for all sizes, from these very files.

So they keep to the plain Python that `proofs/verify` translates, and a change here may need one in
`proofs/verify/specs`. `wording` only phrases rejections, and is not translated.
"""

from demandmatch.checkers.results.claims import check_guarantee, check_result
from demandmatch.checkers.results.premises import check_instance

__all__ = ["check_guarantee", "check_instance", "check_result"]
