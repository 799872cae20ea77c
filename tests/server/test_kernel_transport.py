from types import SimpleNamespace

from theseus_core.server import kernels


def test_without_unix_sockets_as_on_windows_jupyter_keeps_its_own_transport(monkeypatch):
    monkeypatch.setattr(kernels, "os", SimpleNamespace(name="nt"))
    assert kernels.transport_config() == {}
