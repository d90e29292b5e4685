//! A JSON Schema for what the serde form of a set's struct holds.

use std::ops::Bound;

use serde_json::{Value, json};

use crate::measure::{DataType, Range, Representation};
use crate::{Definition, Interpolation, Kind, PropertyDefinition, Translations};

impl Definition {
    /// A JSON Schema, of the draft 2020-12, for the JSON of the set's struct, with titles and descriptions in a language.
    ///
    /// Numbers are in SI. A property's [unit](PropertyDefinition::unit) for people is in `x-unit`.
    pub fn json_schema(&self, language: &str) -> Value {
        of_set(self, language)
    }
}

impl PropertyDefinition {
    /// Like [`Definition::json_schema`], for one of its values.
    pub fn json_schema(&self, language: &str) -> Value {
        of_property(self, language)
    }
}

fn object(properties: Value, required: &[&str]) -> Value {
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

fn or_null(schema: Value) -> Value {
    json!({ "anyOf": [schema, { "type": "null" }] })
}

fn annotated(mut schema: Value, title: &str, descriptions: &Translations, language: &str, deprecated: bool) -> Value {
    schema["title"] = json!(title);
    if let Some(description) = descriptions.get(language) {
        schema["description"] = json!(description);
    }
    if deprecated {
        schema["deprecated"] = json!(true);
    }
    schema
}

fn of_set(set: &Definition, language: &str) -> Value {
    let member = |property: &PropertyDefinition| {
        let mut value = of_property(property, language);
        if let Some(unit) = property.unit() {
            value["x-unit"] = json!(unit);
        }
        let value = if property.is_required() { value } else { or_null(value) };
        let (title, deprecated) = (property.label(language), property.is_deprecated());
        (property.name().to_owned(), annotated(value, title, property.descriptions(), language, deprecated))
    };
    let required: Vec<_> = set.properties().iter().filter(|it| it.is_required()).map(|it| it.name()).collect();
    let schema = object(set.properties().iter().map(member).collect(), &required);
    annotated(schema, set.label(language), set.descriptions(), language, set.is_deprecated())
}

fn of_property(property: &PropertyDefinition, language: &str) -> Value {
    let restricted = |measure| with_pattern(scalar(measure, property.range()), property);
    let own = || restricted(property.measures().last().copied().unwrap_or(DataType::Label));
    if let Some(parts) = property.parts() {
        return of_set(parts, language);
    }
    if let Some(enumeration) = property.enumeration() {
        let item = json!({ "enum": enumeration.items().iter().map(|item| item.value()).collect::<Value>() });
        let several = json!({ "type": "array", "items": item, "minItems": 1 });
        return if property.allows_several_items() { several } else { item };
    }
    match property.kind() {
        Kind::List => json!({ "type": "array", "items": own(), "minItems": 1 }),
        Kind::Bounded => {
            object(["lower", "upper", "set_point"].into_iter().map(|key| (key, or_null(own()))).collect(), &[])
        }
        Kind::Table => {
            // A two-input table has its output first.
            let column = |(at, (_, measure))| if at == 0 { restricted(measure) } else { scalar(measure, None) };
            let mut cells: Vec<_> = property.columns().enumerate().map(column).collect();
            if cells.is_empty() {
                cells = vec![scalar(property.measures()[0], None), own()];
            }
            let row = json!({ "type": "array", "minItems": cells.len(), "prefixItems": cells, "items": false });
            let interpolation = or_null(json!({ "enum": Interpolation::ALL }));
            object(json!({ "rows": { "type": "array", "items": row }, "interpolation": interpolation }), &["rows"])
        }
        Kind::Reference => {
            let id = json!({ "type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9]+$" });
            let members = json!({ "entity": { "type": "string" }, "id": id, "name": { "type": ["string", "null"] } });
            object(members, &["entity", "id"])
        }
        _ => own(),
    }
}

fn with_pattern(mut schema: Value, property: &PropertyDefinition) -> Value {
    // A definition is built only if its pattern is well formed.
    let Some(Ok(pattern)) = property.pattern.as_ref().map(|pattern| pattern.compiled()) else { return schema };
    match schema.get("pattern") {
        // A date has a pattern already, and must match both.
        Some(_) => schema["allOf"] = json!([{ "pattern": pattern.to_ecma() }]),
        None => schema["pattern"] = json!(pattern.to_ecma()),
    }
    schema
}

fn scalar(measure: DataType, range: Option<Range>) -> Value {
    let numbers =
        |kind, least, most| json!({ "type": "array", "items": { "type": kind }, "minItems": least, "maxItems": most });
    let mut schema = match measure.representation() {
        Representation::Integer if measure != DataType::IntegerCountRate => json!({ "type": "integer" }),
        Representation::Text | Representation::Binary => json!({ "type": "string" }),
        Representation::Boolean => json!({ "type": "boolean" }),
        Representation::Logical => json!({ "enum": [true, false, "UNKNOWN"] }),
        Representation::Reals => numbers("number", 2, 2),
        Representation::Integers => numbers("integer", 3, 4),
        Representation::Any => object(json!({ "measure": { "type": "string" }, "value": true }), &["measure", "value"]),
        _ => json!({ "type": "number" }),
    };
    for range in [measure.range(), range].into_iter().flatten() {
        for (bound, side) in
            [(range.lower(), ["minimum", "exclusiveMinimum"]), (range.upper(), ["maximum", "exclusiveMaximum"])]
        {
            let (key, limit) = match bound {
                Bound::Included(limit) => (side[0], limit),
                Bound::Excluded(limit) => (side[1], limit),
                Bound::Unbounded => continue,
            };
            let tighter = if key.ends_with("inimum") { f64::max } else { f64::min };
            schema[key] = json!(schema[key].as_f64().map_or(limit, |other| tighter(limit, other)));
        }
    }
    if let Some(pattern) = pattern(measure) {
        schema["pattern"] = json!(format!("^{pattern}$"));
    }
    if measure == DataType::Monetary {
        let with_currency = object(
            json!({ "amount": schema, "currency": { "type": ["string", "null"], "pattern": "^[A-Z]{3}$" } }),
            &["amount"],
        );
        schema = json!({ "anyOf": [schema, with_currency] });
    }
    schema["$comment"] = json!(measure.si_unit().map_or(measure.to_string(), |unit| format!("{measure} in {unit}")));
    schema
}

fn pattern(measure: DataType) -> Option<String> {
    const DATE: &str = "[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
    const TIME: &str = r"([01][0-9]|2[0-4]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?";
    const ZONE: &str = "(Z|[+-][0-9]{2}:[0-9]{2})?";
    Some(match measure {
        DataType::Date => format!("{DATE}{ZONE}"),
        DataType::DateTime => format!("{DATE}T{TIME}{ZONE}"),
        DataType::TimeOfDay => format!("{TIME}{ZONE}"),
        DataType::Duration => "-?P([0-9.,]+[YMWD])*(T([0-9.,]+[HMS])+)?".to_owned(),
        DataType::Binary => "[0-3][0-9A-Fa-f]*".to_owned(),
        _ => return None,
    })
}
