//! Times and sizes, as flags spell them.

use std::time::Duration;

/// Reads seconds, or a time with a unit.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("ms", 0.001), ("min", 60.0), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86400.0)];
    let with_unit = units.iter().find_map(|&(unit, seconds)| Some((text.strip_suffix(unit)?, seconds)));
    let (number, unit) = with_unit.unwrap_or((text, 1.0));
    let seconds = number.trim().parse::<f64>().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds * unit).ok());
    duration.ok_or("expected seconds, or a time such as 500ms, 30s, 5m, 2h or 1d")
}

/// Reads bytes, or a size with a unit. Each unit is 1024 of the one before.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| unit.strip_prefix(known).is_some_and(|rest| ["", "B", "IB"].contains(&rest)));
    let number = number.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let bytes = number.zip(power).map(|(number, power)| (number * 1024f64.powi(power as i32)) as u64);
    bytes.ok_or("expected bytes, or a size such as 500M, 20G or 2T")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_take_units() {
        for (text, millis) in [("2", 2000), ("0.5", 500), ("250ms", 250), ("1.5m", 90_000), ("2h", 7_200_000)]
        {
            assert_eq!(duration(text), Ok(Duration::from_millis(millis)));
        }
        assert!(["", "s", "-1", "nan", "inf", "1e99", "3 weeks"].iter().all(|text| duration(text).is_err()));
    }

    #[test]
    fn sizes_take_units() {
        for (text, size) in
            [("7", 7), ("2k", 2048), ("1.5 MiB", 3 << 19), ("20GB", 20 << 30), ("1T", 1 << 40)]
        {
            assert_eq!(bytes(text), Ok(size));
        }
        assert!(["", "G", "-1", "nan", "3 floppies"].iter().all(|text| bytes(text).is_err()));
    }
}
