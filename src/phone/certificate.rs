//! The self-signed certificate. It is kept, so that a browser which has accepted it does not warn again.

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rcgen::{CertificateParams, DnType, ExtendedKeyUsagePurpose, KeyPair, date_time_ymd};
use rustls::ServerConfig;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::PhoneError;

/// Apple's systems refuse a certificate that lasts for more than 825 days.
const LIFETIME: Duration = Duration::from_hours(24 * 800);
const RENEWAL_AGE: Duration = Duration::from_hours(24 * 750);
/// The phone's clock may be behind this computer's.
const BACKDATING: Duration = Duration::from_hours(48);

/// TLS for one address of this computer, and the reason if its certificate could not be kept.
pub fn load(ip: IpAddr, folder: Option<&Path>) -> Result<(ServerConfig, Option<String>), PhoneError> {
    // Windows has no colons in file names.
    let path = folder.map(|folder| folder.join(format!("{ip}.pem").replace(':', "-")));
    if let Some(config) = path.as_deref().and_then(kept) {
        return Ok((config, None));
    }
    let failure = |error: Box<dyn Error>| PhoneError::Tls(error.to_string());
    let pem = make(ip).map_err(failure)?;
    let warning = path.and_then(|path| {
        let error = keep(&path, &pem).err()?;
        Some(format!("Cannot save {} ({error}), so the browser will warn each time.", path.display()))
    });
    Ok((config(pem.as_bytes()).map_err(failure)?, warning))
}

/// So many random bytes from the system, in hexadecimal.
pub fn random_hex(bytes: usize) -> Result<String, PhoneError> {
    let mut random = vec![0; bytes];
    let filled = provider().secure_random.fill(&mut random);
    filled.map_err(|_| PhoneError::Tls("the system gives no random numbers".into()))?;
    Ok(random.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// None if the file is missing, damaged or soon out of date.
fn kept(path: &Path) -> Option<ServerConfig> {
    let age = fs::metadata(path).ok()?.modified().ok()?.elapsed().unwrap_or_default();
    config(&fs::read(path).ok()?).ok().filter(|_| age < RENEWAL_AGE)
}

/// A certificate and its key, as PEM.
fn make(ip: IpAddr) -> Result<String, Box<dyn Error>> {
    let now = date_time_ymd(1970, 1, 1) + SystemTime::UNIX_EPOCH.elapsed()?;
    let mut params = CertificateParams::new([ip.to_string()])?;
    params.distinguished_name.push(DnType::CommonName, format!("barlens at {ip}"));
    params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    params.not_before = now - BACKDATING;
    params.not_after = now + LIFETIME;
    let key = KeyPair::generate()?;
    Ok(params.self_signed(&key)?.pem() + &key.serialize_pem())
}

/// A temporary file is readable by its owner alone, and stays so.
fn keep(path: &Path, pem: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(pem.as_bytes())?;
    file.persist(path)?;
    Ok(())
}

fn config(pem: &[u8]) -> Result<ServerConfig, Box<dyn Error>> {
    let (certificate, key) = (CertificateDer::from_pem_slice(pem)?, PrivateKeyDer::from_pem_slice(pem)?);
    let builder =
        ServerConfig::builder_with_provider(Arc::new(provider())).with_safe_default_protocol_versions()?;
    Ok(builder.with_no_client_auth().with_single_cert(vec![certificate], key)?)
}

#[allow(deprecated, reason = "ring has no post-quantum ciphers, but builds with only a C compiler")]
fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;

    const IP: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

    #[test]
    fn a_certificate_is_kept_until_it_is_damaged_or_old() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("phone/127.0.0.1.pem");
        let loaded = || {
            assert_eq!(load(IP, path.parent()).unwrap().1, None);
            fs::read_to_string(&path).unwrap()
        };
        let first = loaded();
        assert_eq!(loaded(), first);
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&fs::metadata(&path).unwrap()) & 0o077, 0);

        fs::write(&path, &first[..first.len() / 2]).unwrap();
        let second = loaded();
        assert!(second != first && second.contains("PRIVATE KEY"));

        let long_ago = SystemTime::now() - Duration::from_hours(24 * 790);
        fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
        assert_ne!(loaded(), second);
    }

    #[test]
    fn a_folder_that_cannot_be_written_costs_only_a_warning() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(load(IP, Some(file.path())).unwrap().1.unwrap().contains("will warn each time"));
    }
}
