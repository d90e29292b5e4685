//! bSDD's codes of languages, and the BCP 47 tags that definitions use.

use psets_core::text::equal_ignoring_case;

/// Every code that bSDD allows. Of several for one language, the usual one comes first.
const CODES: &str = "\
    af-ZA ak-GH am-ET ar-SA ay-BO az-AZ ba-RU be-BY bg-BG bn-BD bo-CN br-FR bs-BA ca-ES cs-CZ cv-RU cy-GB da-DK \
    de-DE de-AT de-CH dv-MV el-GR EN en-AU en-CA en-GB en-NZ en-US es-ES et-EE eu-ES fa-IR fi-FI fo-FO fr-FR fr-BE \
    ga-IE gl-ES gn-PY gu-IN ha-NG he-IL hi-IN hr-HR hu-HU hy-AM id-ID ig-NG is-IS it-IT ja-JP ka-GE kk-KZ kkj-CM \
    km-KH ko-KR ky-KG lb-LU lg-UG ln-CD lo-LA lt-LT lv-LV mk-MK mn-MN mn-Cyrl-MN mn-Mong-CN mo-MD mr-IN ms-MY mt-MT \
    my-MM nb-NO ne-NP nl-NL nl-BE nn-NO no-NO nr-ZA ny-MW om-ET os-RU pa-IN pl-PL ps-AF pt-PT pt-BR qu-PE ro-RO \
    ru-RU rw-RW sa-IN si-LK sk-SK sl-SI sn-ZW so-SO sq-AL sr-RS ss-SZ st-ZA sv-SE sw-KE ta-IN tg-TJ th-TH ti-ER \
    tk-TM tn-ZA tr-TR ts-ZA tt-RU ug-CN uk-UA ur-PK uz-UZ ve-ZA vi-VN xh-ZA yo-NG zh-CN zu-ZA";

/// The language of a tag or a code, without its script and region.
pub(super) fn primary(tag: &str) -> &str {
    tag.split(['-', '_']).next().unwrap_or(tag)
}

/// bSDD's code for this very tag.
pub(super) fn exact_code(tag: &str) -> Option<&'static str> {
    let tag = tag.replace('_', "-");
    CODES.split(' ').find(|code| equal_ignoring_case(code, &tag))
}

/// bSDD's usual code for the tag's language: `de-DE` for `de`.
pub(super) fn usual_code(tag: &str) -> Option<&'static str> {
    CODES.split(' ').find(|code| equal_ignoring_case(primary(code), primary(tag)))
}

/// The tag for a code. It has no region where that is the usual one, so that `nl` finds a label in `nl-NL`.
pub(super) fn tag(code: &str) -> Option<String> {
    let language = primary(code).to_ascii_lowercase();
    let is_subtag = |part: &str| (2..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_usual = language == "en" || exact_code(code).is_some_and(|exact| Some(exact) == usual_code(code));
    let is_well_formed = language.len() <= 3 && code.split(['-', '_']).all(is_subtag);
    is_well_formed.then(|| if is_usual { language } else { code.into() })
}
