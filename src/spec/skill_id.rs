//! The names of the skills.

pub struct SkillRow {
    pub name: &'static str,
}

table! {
    SkillId: SkillRow {
        UpstreamTracker => SkillRow { name: "upstream-tracker" },
        SynergyTracker => SkillRow { name: "synergy-tracker" },
        VendorSync => SkillRow { name: "vendor-sync" },
        UpstreamMerge => SkillRow { name: "upstream-merge" },
    }
}
