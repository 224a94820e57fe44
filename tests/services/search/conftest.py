from tests.services.search.fixtures import (
    client,  # noqa: F401
    library,  # noqa: F401
)
