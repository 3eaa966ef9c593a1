//! Addresses and tags, as text.

use proptest::prelude::*;

use crate::upstream::address::Address;
use crate::upstream::tag;

#[test]
fn an_address_is_read_however_it_is_written() {
    for written in [
        "acme/kit",
        "github:acme/kit#main",
        "git+https://github.com/acme/kit.git",
        "git+https://github.com/acme/kit.git@v1",
        "git://github.com/acme/kit",
        "git@github.com:acme/kit.git",
        "git+ssh://git@github.com/acme/kit.git",
        "ssh://git@github.com:acme/kit.git",
        "http://www.GitHub.com/acme/kit/issues/7?x=1",
        "github.com/acme/kit/v2",
    ] {
        let (address, folder) = Address::parse(written).unwrap();
        assert_eq!((&*address.to_string(), folder), ("https://github.com/acme/kit", None));
    }
    let (address, folder) = Address::parse("https://gitlab.com/A/b/src/-/tree/main/x/y").unwrap();
    assert_eq!((address.repository(), folder.as_deref()), ("a/b/src", Some("x/y")));
    assert_eq!(Address::parse("https://github.com/a/b/tree/main/../../x").unwrap().1, None);
}

#[test]
fn anything_but_a_plain_host_and_path_is_no_address() {
    for written in [
        "",
        "../kit",
        "/srv/kit",
        "--upload-pack=x/y",
        "ext::sh -c x/y",
        "file:///srv/kit",
        "https://name:word@github.com/acme/kit",
        "https://github.com@example.com/acme/kit",
        "https://github.com:8443/acme/kit",
        "ssh://git@github.com:22/acme/kit",
        "https://github.com/acme",
        "https://github.com/acme/..",
        "https://github.com/acme/%2e%2e",
        "https://github.com/acme/-kit",
        "https://github.com/acme/kit\nx",
        "https://github.com/sponsors/acme",
        "https://example.com/",
        "https://gíthub.com/acme/kit",
    ] {
        assert!(Address::parse(written).is_none(), "{written}");
    }
}

#[test]
fn a_tag_names_its_owner_and_version() {
    for (name, owner, version) in [
        ("1.2.3", "", "1.2.3"),
        ("v1.2.3-rc.1", "", "1.2.3-rc.1"),
        ("kit@1.2.3", "kit", "1.2.3"),
        ("@acme/kit@1.2.3", "acmekit", "1.2.3"),
        ("kit-v1.2.3", "kit", "1.2.3"),
        ("kit_core-1.2.3", "kitcore", "1.2.3"),
        ("kit/v1.2.3", "kit", "1.2.3"),
        ("utf-8-1.2.3", "utf8", "1.2.3"),
        ("kit.js2.0@1.2.3", "kitjs20", "1.2.3"),
        ("rel_1_2_3", "", "1.2.3"),
        ("curl-8_5_0", "curl", "8.5.0"),
        ("release-1.2", "", "1.2"),
        ("r58", "", "58"),
    ] {
        let (read_owner, read_version) = tag::read(name).unwrap();
        assert_eq!((&*read_owner, read_version.as_str()), (owner, version));
    }
    assert!(tag::read("latest").is_none());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_read_as_an_address_is_plain(
        written in "(https://|git@|gitlab:)?(github.com|a.b)?[:/]([ab1é.@:%~ -]{0,3}/){0,3}[ab.]{1,3}",
    ) {
        if let Some((address, _)) = Address::parse(&written) {
            let url = address.to_string();
            let rest = url.strip_prefix("https://").unwrap();
            prop_assert!(!rest.contains(['@', ':', '%', ' ', 'é']) && !rest.contains("/../"));
            prop_assert_eq!(Address::parse(&url).unwrap().0, address);
        }
    }

    #[test]
    fn a_version_is_found_behind_any_name(
        name in "[a-zé][a-z0-9é-]{0,8}",
        joint in "@|-|-v|/v",
        version in "[0-9]{1,3}\\.[0-9]\\.[0-9](-beta\\.1)?",
    ) {
        let (_, read) = tag::read(&format!("{name}{joint}{version}")).unwrap();
        prop_assert_eq!(read.as_str(), version);
    }
}
