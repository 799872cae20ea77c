import socket

from theseus_core.server.kernels import transport_config


def test_without_unix_sockets_as_on_windows_jupyter_keeps_its_own_transport(monkeypatch):
    monkeypatch.delattr(socket, "AF_UNIX", raising=False)
    assert transport_config() == {}
