//! Where to listen. The system lists its own addresses, so nothing is sent to find them.

use std::fmt;
use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::str::FromStr;

use super::PhoneError;

/// A browser remembers the permission for the camera by address and port, and a firewall's rule names a
/// port, so it should be the same each time. This one is below the ranges that systems hand out by chance.
const USUAL_PORT: u16 = 28443;

/// How the names of interfaces begin that lead to containers, virtual machines and VPNs, in lower case.
const VIRTUAL_NAMES: &[&str] = &[
    "br-",
    "bridge",
    "cni",
    "docker",
    "ipsec",
    "lxc",
    "lxd",
    "openvpn",
    "podman",
    "ppp",
    "tailscale",
    "tap",
    "tun",
    "utun",
    "vboxnet",
    "veth",
    "virbr",
    "virtualbox",
    "vmnet",
    "vmware",
    "wg",
    "zerotier",
    "zt",
];
const WIRELESS_NAMES: &[&str] = &["wl", "wi-fi", "wifi"];

/// What the command line says about the server.
#[derive(Clone, Debug)]
pub struct Setup {
    /// None for the local network.
    pub listen: Option<Listen>,
    pub list_interfaces: fn() -> Vec<Interface>,
    /// Where certificates are kept. With none, each run makes its own.
    pub folder: Option<PathBuf>,
}

impl Setup {
    pub fn new(listen: Option<Listen>) -> Self {
        let folder = directories::ProjectDirs::from("", "", "barlens");
        let folder = folder.map(|folders| folders.data_local_dir().join("phone"));
        Self { listen, list_interfaces: Interface::list, folder }
    }

    /// The listener, and the address at which a phone reaches it.
    pub(super) fn bind(&self) -> Result<(TcpListener, SocketAddr), PhoneError> {
        let ip = match self.listen.filter(|listen| !listen.ip.is_unspecified()) {
            Some(listen) => listen.ip,
            None => local_address(&(self.list_interfaces)())?,
        };
        let listener = self.listen.unwrap_or(Listen { ip, port: None }).bind(USUAL_PORT)?;
        let bound = listener.local_addr().map_err(|error| refusal((ip, 0).into(), &error))?;
        Ok((listener, (ip, bound.port()).into()))
    }
}

/// The value of `--listen`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listen {
    pub ip: IpAddr,
    /// None for the usual port, or any other if that is in use.
    pub port: Option<u16>,
}

impl Listen {
    fn bind(self, usual_port: u16) -> Result<TcpListener, PhoneError> {
        let bind = |port| {
            let address = SocketAddr::new(self.ip, port);
            TcpListener::bind(address).map_err(|error| refusal(address, &error))
        };
        match self.port {
            Some(port) => bind(port),
            None => bind(usual_port).or_else(|_| bind(0)),
        }
    }
}

impl FromStr for Listen {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let with_port = text.parse().map(|it: SocketAddr| Self { ip: it.ip(), port: Some(it.port()) });
        (with_port.or_else(|_| text.parse().map(|ip| Self { ip, port: None })))
            .map_err(|_| "expected an IP address of this computer and a port, as in 192.168.1.20:28443")
    }
}

fn refusal(address: SocketAddr, error: &io::Error) -> PhoneError {
    match error.kind() {
        ErrorKind::AddrInUse => PhoneError::PortInUse(address),
        ErrorKind::AddrNotAvailable => PhoneError::ForeignAddress(address),
        _ => PhoneError::Listen { address, cause: error.to_string() },
    }
}

/// One address of this computer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interface {
    pub name: String,
    pub ip: Ipv4Addr,
}

impl Interface {
    /// Those that are up, the likeliest way to a phone first.
    fn list() -> Vec<Self> {
        let all = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
        let usable = all.filter(|it| it.is_oper_up() && !it.is_loopback()).filter_map(|it| match it.ip() {
            IpAddr::V4(ip) => Some(Self { name: it.name, ip }),
            IpAddr::V6(_) => None,
        });
        let mut interfaces: Vec<_> = usable.collect();
        interfaces.sort_by_key(Self::rank);
        interfaces
    }

    /// Lower is likelier.
    fn rank(&self) -> (bool, bool, bool) {
        (self.is_named(VIRTUAL_NAMES), !self.is_private(), !self.is_named(WIRELESS_NAMES))
    }

    fn is_named(&self, beginnings: &[&str]) -> bool {
        let name = self.name.to_lowercase();
        beginnings.iter().any(|beginning| name.starts_with(beginning))
    }

    /// Whether the internet has no route to it. Large Wi-Fi networks also use 100.64.0.0/10.
    fn is_private(&self) -> bool {
        self.ip.is_private() || matches!(self.ip.octets(), [100, 64..=127, ..])
    }
}

impl fmt::Display for Interface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.ip, self.name)
    }
}

/// A public address or a VPN's is used only if the user names it.
fn local_address(interfaces: &[Interface]) -> Result<IpAddr, PhoneError> {
    let best = interfaces.iter().min_by_key(|it| it.rank()).ok_or(PhoneError::NoNetwork)?;
    if best.is_private() && !best.is_named(VIRTUAL_NAMES) {
        return Ok(best.ip.into());
    }
    Err(PhoneError::NoLocalNetwork(
        interfaces.iter().map(Interface::to_string).collect::<Vec<_>>().join(", "),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choice(interfaces: &str) -> Result<String, PhoneError> {
        let interface = |(name, ip): (&str, &str)| Interface { name: name.into(), ip: ip.parse().unwrap() };
        let interfaces: Vec<_> =
            interfaces.split(", ").filter_map(|it| it.split_once('=')).map(interface).collect();
        local_address(&interfaces).map(|ip| ip.to_string())
    }

    #[test]
    fn the_default_is_the_network_that_a_phone_is_likely_on() {
        for (interfaces, expected) in [
            ("docker0=172.17.0.1, virbr0=192.168.122.1, enp3s0=10.2.0.9", "10.2.0.9"),
            ("eth0=10.2.0.9, wlp2s0=192.168.1.20, tun0=10.8.0.2", "192.168.1.20"),
            ("utun3=100.90.1.1, bridge100=192.168.64.1, en0=172.20.10.2", "172.20.10.2"),
            ("vEthernet (WSL)=172.28.0.1, Ethernet=192.168.0.4, Wi-Fi=192.168.0.5", "192.168.0.5"),
            ("tailscale0=100.90.1.1, eth0=203.0.113.7, wlan0=100.70.3.4", "100.70.3.4"),
        ] {
            assert_eq!(choice(interfaces).as_deref(), Ok(expected), "{interfaces}");
        }
    }

    #[test]
    fn a_public_or_virtual_address_is_never_the_default() {
        assert_eq!(choice(""), Err(PhoneError::NoNetwork));
        let refused = choice("eth0=203.0.113.7, docker0=172.17.0.1").unwrap_err().to_string();
        assert!(refused.contains("203.0.113.7 (eth0), 172.17.0.1 (docker0)"), "{refused}");
        assert!(choice("wg0=10.8.0.2").is_err());
    }

    #[test]
    fn listen_is_an_address_with_or_without_a_port() {
        let parsed = |text: &str| text.parse().map(|it: Listen| (it.ip.to_string(), it.port)).ok();
        assert_eq!(parsed("127.0.0.1:0"), Some(("127.0.0.1".into(), Some(0))));
        assert_eq!(parsed("10.0.0.2"), Some(("10.0.0.2".into(), None)));
        assert_eq!(parsed("[fd00::2]:443"), Some(("fd00::2".into(), Some(443))));
        assert_eq!(["", "8443", "laptop:8443", "10.0.0.2:70000"].map(parsed), [None, None, None, None]);
    }

    #[test]
    fn only_the_usual_port_gives_way_to_another() {
        let other_program = TcpListener::bind("127.0.0.1:0").unwrap();
        let taken = other_program.local_addr().unwrap();
        let bind =
            |port| Listen { ip: taken.ip(), port }.bind(taken.port()).map(|it| it.local_addr().unwrap());
        assert_ne!(bind(None).unwrap(), taken);
        assert_eq!(bind(Some(taken.port())), Err(PhoneError::PortInUse(taken)));
    }
}
