"""The address of the client behind a trusted proxy."""

from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

from apps.environment import words

Networks = list[IPv4Network | IPv6Network]


def networks(given: str) -> Networks:
    try:
        return [ip_network(word) for word in words(given)]
    except ValueError:
        raise ValueError(
            "must be addresses or networks, such as 127.0.0.1 or 10.1.0.0/16"
        ) from None


def client_address(peer: str, forwarded_for: str, proxies: Networks) -> str:
    """Returns the last address that is no proxy's. Each proxy adds the one that called it to the
    end of X-Forwarded-For; what stands before that, the client may have written itself."""
    address = peer
    for hop in reversed(forwarded_for.split(",")):
        if not _is_among(address, proxies) or (caller := _without_port(hop.strip())) is None:
            break
        address = caller
    return address


def _is_among(address: str, proxies: Networks) -> bool:
    plain = _without_port(address)
    return plain is not None and any(ip_address(plain) in each for each in proxies)


def _without_port(hop: str) -> str | None:
    for text in (hop.strip("[]"), hop.rpartition(":")[0].strip("[]")):
        try:
            address = ip_address(text.partition("%")[0])
        except ValueError:
            continue
        return str(getattr(address, "ipv4_mapped", None) or address)
    return None
