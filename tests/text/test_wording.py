import pytest

from abacist.text.wording import nearest


@pytest.mark.parametrize(
    ("name", "found"),
    [("amuont", "amount"), ("amout", "amount"), ("Amount", "amount"), ("fe", "fee"), ("x", None), ("balance", None)],
)
def test_nearest(name, found):
    assert nearest(name, ["amount", "account", "fee", "y"]) == found
