//! What campaigns and split jobs share: Slurm arrays and checksummed files.

mod sbatch_options;
pub mod slurm;
pub mod stored;

/// A duration in the unit that suits it.
pub fn spell_seconds(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.2} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        ..1e8 => format!("{:.0} days", seconds / 86_400.0),
        _ => format!("{:.1e} years", seconds / 31_557_600.0),
    }
}
