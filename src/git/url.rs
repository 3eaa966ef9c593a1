//! The addresses of repositories.

/// One that git takes for nothing but a place on the network.
pub(crate) fn is_network_url(text: &str) -> bool {
    ["https://", "ssh://", "git@"].iter().any(|scheme| text.starts_with(scheme))
        && text.contains(':')
        && !text.contains("::")
        && !text.contains(char::is_whitespace)
}

/// `host/owner/repo`, the same for a repository's SSH and HTTPS addresses.
pub(crate) fn repository_key(url: &str) -> String {
    let url = url.trim().trim_end_matches('/').to_lowercase();
    let url = url.strip_suffix(".git").unwrap_or(&url);
    let (authority, path) = match url.split_once("://") {
        Some((_, rest)) => rest.split_once('/').unwrap_or((rest, "")),
        None => url.split_once(':').unwrap_or(("", url)),
    };
    let host_and_port = authority.rsplit('@').next().unwrap_or(authority);
    let host = host_and_port.split(':').next().unwrap_or(host_and_port);
    format!("{}/{}", host.trim_start_matches("www."), path.trim_start_matches('/'))
}
