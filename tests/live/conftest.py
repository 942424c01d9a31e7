from tests.api.conftest import api as api
from tests.api.conftest import app as app
