//! Currencies, which are never converted.

/// The codes of ISO 4217's currencies, less `ALL`, `CUP`, `KGS` and `TOP`, which more often mean something else.
const CODES: &str = "AED AFN AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD \
    CDF CHF CLP CNY COP CRC CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG \
    HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD \
    MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF \
    SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND \
    VUV WST XAF XCD XOF XPF YER ZAR ZMW";

/// The signs that stand for one currency alone. `$` and `¥` stand for several.
const SIGNS: [(&str, &str); 5] = [("€", "EUR"), ("£", "GBP"), ("₹", "INR"), ("₺", "TRY"), ("₴", "UAH")];

/// Whether the text has the form of a currency's code: three capitals, such as `EUR`.
pub const fn is_currency(text: &str) -> bool {
    matches!(text.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z'])
}

/// The code of the currency that the text names, by [its code](is_currency) or by a sign such as `€`.
pub fn currency(text: &str) -> Option<&str> {
    if is_currency(text) { Some(text) } else { SIGNS.iter().find(|(sign, _)| *sign == text).map(|&(_, code)| code) }
}

/// Whether the text can only be a currency. `PCS` has the form of one too.
pub(super) fn is_clearly_currency(text: &str) -> bool {
    currency(text).is_some_and(|code| CODES.split(' ').any(|known| known == code))
}
