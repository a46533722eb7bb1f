//! Saves what it can of a map in which some mappings name a source or a name that it does not list.

use serde_json::Value;
use sourcemap::vlq::{generate_vlq_segment, parse_vlq_segment};

/// The fields of a segment after its column are the source, its line, its column and the name.
const SOURCE: usize = 1;
const NAME: usize = 4;

/// `json` with each such mapping cut short before its fault, and how many there were.
pub(super) fn repair(json: &[u8]) -> Option<(Vec<u8>, usize)> {
    let mut map: Value = serde_json::from_slice(json).ok()?;
    let count = repair_map(&mut map)?;
    Some((map.to_string().into_bytes(), count))
}

fn repair_map(map: &mut Value) -> Option<usize> {
    if let Some(sections) = map.get_mut("sections").and_then(Value::as_array_mut) {
        return sections.iter_mut().map(|section| repair_map(section.get_mut("map")?)).sum();
    }
    let listed = |key: &str| 0..map[key].as_array().map_or(0, Vec::len) as i32;
    let (sources, names) = (listed("sources"), listed("names"));
    // Each field counts from its last value, so one that is left out changes the next.
    let (mut read, mut written) = ([0_i32; 5], [0_i32; 5]);
    let (mut segments, mut count) = (Vec::new(), 0);
    let mappings =
        map["mappings"].as_str().map(|all| all.trim_end_matches(';')).filter(|line| !line.contains(';'))?;
    for segment in mappings.split(',').filter(|segment| !segment.is_empty()) {
        let steps = parse_vlq_segment(segment).ok()?;
        for (field, &step) in steps.iter().enumerate() {
            *read.get_mut(field)? = read.get(field)?.checked_add(step.try_into().ok()?)?;
        }
        let kept = match steps.len() {
            4.. if !sources.contains(&read[SOURCE]) => SOURCE,
            5 if !names.contains(&read[NAME]) => NAME,
            all => all,
        };
        count += usize::from(kept < steps.len());
        let steps: Vec<i64> = (0..kept).map(|at| i64::from(read[at]) - i64::from(written[at])).collect();
        written[..kept].copy_from_slice(&read[..kept]);
        segments.push(generate_vlq_segment(&steps).ok()?);
    }
    map["mappings"] = segments.join(",").into();
    Some(count)
}
