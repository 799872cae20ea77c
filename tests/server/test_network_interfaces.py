"""The address in the QR code, on imitated laptops with VPNs and virtual adapters."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from theseus_core.server.room import ports

WIFI = "192.168.1.23"
LINUX = """Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT
lxdbr0\t0000050A\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0\t0\t0
corp0\t00000000\t0100080A\t0003\t0\t0\t0\t00000080\t0\t0\t0
enp3s0\t00000000\t0101A8C0\t0003\t0\t0\t600\t00000000\t0\t0\t0
"""
MACOS = """Destination        Gateway            Flags               Netif Expire
default            link#22            UCSg                utun3
default            192.168.1.1        UGScIg                en0
10.211.55/24       link#17            UC                  vnic0      !
"""
WINDOWS = """Netzwerkziel    Netzwerkmaske          Gateway    Schnittstelle Metrik
          0.0.0.0          0.0.0.0      192.168.1.1     192.168.1.23     35
     192.168.56.0    255.255.255.0   Auf Verbindung      192.168.56.1    281
"""
WINDOWS_VPN = (
    "          0.0.0.0          0.0.0.0         On-link        10.8.0.2      1\n" + WINDOWS
)


@pytest.fixture
def laptop(monkeypatch):
    """Give this machine other interfaces and routes. It cannot open a socket meanwhile."""

    def set_up(interfaces, routes="", down=()):
        entry = SimpleNamespace
        entries = {n: [entry(family=socket.AF_INET, address=a)] for n, a in interfaces.items()}
        states = {name: entry(isup=name not in down) for name in interfaces}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
        monkeypatch.setattr(ports, "_routing_table", lambda: routes)
        monkeypatch.setattr(socket, "socket", None)
        return entries

    return set_up


@pytest.mark.parametrize(
    ("interfaces", "routes"),
    [
        ({"lxdbr0": "10.5.0.1", "corp0": "10.8.0.2", "enp3s0": WIFI}, LINUX),
        ({"vnic0": "10.211.55.2", "utun3": "10.8.0.2", "en0": WIFI}, MACOS),
        ({"Ethernet 2": "192.168.56.1", "vEthernet (External)": WIFI}, WINDOWS),
        ({"Ethernet 3": "10.8.0.2", "WLAN": WIFI}, WINDOWS_VPN),
    ],
    ids=["Linux", "macOS with a VPN", "Windows", "Windows with a VPN"],
)
def test_the_default_routes_address_comes_first_unless_it_is_a_vpns(laptop, interfaces, routes):
    laptop(interfaces, routes)
    assert ports.local_addresses()[0] == WIFI


def test_without_a_routing_table_the_names_decide(laptop):
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "vEthernet (WSL)": "172.20.0.1",
        "utun3": "10.8.0.2",
        "Ethernet 2": "169.254.3.4",
        "en5": "10.0.0.9",
        "en0": WIFI,
    }
    entries = laptop(interfaces, down=["en5"])
    entries["en0"].insert(0, SimpleNamespace(family=socket.AF_INET6, address="fe80::1%en0"))
    found = ports.local_addresses()
    assert found[0] == WIFI
    assert set(found) == set(interfaces.values()) - {"127.0.0.1", "10.0.0.9"}


def test_the_address_follows_a_change_of_network(laptop, monkeypatch):
    monkeypatch.setattr(ports, "_REFRESH_SECONDS", 1e-9)
    for interfaces, expected in [
        ({}, "127.0.0.1:8866"),
        ({"Wi-Fi": WIFI}, f"{WIFI}:8866"),
        ({"Wi-Fi": "172.20.10.2"}, "172.20.10.2:8866"),
    ]:
        laptop(interfaces)
        assert ports.origins(("0.0.0.0", 8866)) == [expected]
