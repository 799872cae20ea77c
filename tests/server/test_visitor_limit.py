"""The limit on open pages."""

from theseus_core.server.page_handlers import VisitorLimit

from .test_access_codes import Clock


def test_a_slot_is_reserved_for_its_visitor_and_a_culled_one_is_free(monkeypatch):
    clock, kernels = Clock(), {"k"}
    monkeypatch.setattr("theseus_core.server.page_handlers.time.monotonic", clock)
    limit = VisitorLimit(1, kernels.__contains__)
    slot = limit.take("Ann")
    assert not limit.take("Bo")
    slot.kernel, slot.loading = "k", False
    limit.release(slot)
    assert not limit.take("Ann")
    kernels.clear()
    assert not limit.take("Bo")
    slot = limit.take("Ann")
    slot.kernel, slot.loading = "culled", False
    slot = limit.take("Bo")
    slot.loading = False
    limit.release(slot)
    clock.now = 16
    assert limit.take("Cy")
