"""A scheduler that someone else started. We connect and disconnect, and never shut it down."""

import json
import logging
import platform
import re
import socket
import ssl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path

from distributed import Security
from distributed.comm.addressing import get_address_host_port, parse_address

from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters.client import connect, quiet_dask
from xrrmeta._pipeline.clusters.cluster import Cluster, fault
from xrrmeta._settings.cluster import ClusterSettings

_PROBE_SECONDS = 1

log = logging.getLogger(__name__)


@contextmanager
def running_cluster(scheduler: str, settings: ClusterSettings) -> Iterator[Cluster]:
    """Connect to a scheduler that is already running, and leave it running."""
    address, timeout = _address(scheduler), settings.connect_timeout
    if settings.tls and "://" not in address:
        address = f"tls://{address}"
    security = _security(address, settings.tls)
    log.info("Connecting to the Dask scheduler at %s, for up to %g s.", address, timeout)
    with ExitStack() as stack:
        stack.enter_context(quiet_dask())
        try:
            client = connect(stack, address, timeout, security=security)
        except Exception as error:  # What answers may be anything but a scheduler.
            reason = str(error.__cause__ or error).rpartition(">: ")[2] or _probe(address)
            raise fault(
                f"Cannot connect to a Dask scheduler at {address} within {timeout:g} s "
                f"(connect_timeout): {reason}. Check that it runs there and, if it has TLS, "
                "that the address starts with tls:// and the tls setting names keys it accepts."
            ) from None
        cluster = Cluster(client, 1, timeout)
        _refuse_other_dask(cluster)
        cluster.check()
        yield cluster


def _probe(address: str) -> str:
    """Try the scheduler's address. Dask reports only its last attempt, which may have timed out."""
    try:
        socket.create_connection(get_address_host_port(address), _PROBE_SECONDS).close()
    except OSError as error:
        return error.strerror or "no answer"
    return "no answer"


def _address(scheduler: str) -> str:
    address = scheduler
    if not re.search(r"://|:\d+$", scheduler):
        try:
            address = str(json.loads(Path(scheduler).expanduser().read_bytes())["address"])
        except OSError as error:
            raise InputError(
                f"Setting 'scheduler' is {scheduler!r}: neither an address such as "
                f"tcp://host:8786, nor a scheduler file ({error.strerror})."
            ) from None
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{scheduler} is not a scheduler file: it holds no address.") from None
    try:
        if not 0 < get_address_host_port(address)[1] < 2**16:
            raise ValueError("no such port")
    except (ValueError, NotImplementedError):
        raise InputError(
            f"The scheduler's address is {address!r}: it should be tcp://HOST:PORT or "
            "tls://HOST:PORT."
        ) from None
    return address


def _security(address: str, tls: dict[str, str]) -> Security:
    files = {name: Path(path).expanduser() for name, path in tls.items()}
    for name, path in files.items():
        if not path.is_file():
            raise InputError(f"Setting 'tls' names {path} as {name}, and there is no such file.")
    fields = {"ca_file": "tls_ca_file", "cert": "tls_client_cert", "key": "tls_client_key"}
    security = Security(**{fields[name]: str(path) for name, path in files.items()})
    try:
        context = security.get_connection_args("client")["ssl_context"]
    except (ssl.SSLError, OSError) as error:
        raise InputError(f"The TLS files are not a certificate and its key: {error}") from None
    encrypted = parse_address(address)[0] in ("tls", "wss")
    if encrypted and not context:
        raise InputError(f"{address} needs the tls setting: ca_file=FILE,cert=FILE,key=FILE.")
    if security.require_encryption and not encrypted:
        raise InputError(f"TLS is asked for, but the address {address} does not start with tls://.")
    return security


def _refuse_other_dask(cluster: Cluster) -> None:
    """Refuse a cluster with another Dask, which would fail obscurely on the first task."""
    packages = cluster.ask(lambda scheduler: scheduler.versions())["packages"]
    theirs, ours = (
        f"Python {'.'.join(python.split('.')[:2])} and distributed {dask}"
        for python, dask in [
            (packages["python"], packages["distributed"]),
            (platform.python_version(), version("distributed")),
        ]
    )
    if theirs != ours:
        raise fault(f"The Dask scheduler has {theirs}, and this run has {ours}. They must match.")
