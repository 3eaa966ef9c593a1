//! Which repository a package comes from.

use super::address::Address;
use super::installed::Installed;
use crate::evidence::Reference;

const DEFAULT_HOST: &str = "github.com";

#[derive(Clone)]
pub(crate) struct Whereabouts {
    pub(crate) address: Address,
    /// Where the package is said to be in it.
    pub(crate) folder: Option<String>,
}

impl Whereabouts {
    /// By the package's own metadata.
    pub(crate) fn stated(installed: &Installed) -> Option<Self> {
        let (address, linked_folder) = Address::parse(installed.repository.as_ref()?)?;
        Some(Self { address, folder: installed.folder.clone().or(linked_folder) })
    }

    /// What the package states, or else where a link leads. A link to the same name under another
    /// owner wins: the repository has moved, and the link's numbers are those at the link's address.
    pub(crate) fn choose(stated: Option<Self>, links: &[Reference]) -> Option<Self> {
        let mut linked = links.iter().filter_map(address_of);
        let Some(stated) = stated else {
            return linked.next().map(|address| Self { address, folder: None });
        };
        let moved = linked.find(|address| name(address) == name(&stated.address));
        Some(Self { address: moved.unwrap_or(stated.address), folder: stated.folder })
    }
}

fn address_of(link: &Reference) -> Option<Address> {
    let repository = link.repository.as_ref().filter(|repository| repository.contains('/'))?;
    let host = link.host.as_deref().unwrap_or(DEFAULT_HOST);
    Some(Address::parse(&format!("https://{host}/{repository}"))?.0)
}

fn name(address: &Address) -> Option<&str> {
    address.repository().rsplit('/').next()
}
