//! Serde for [`Trajectory`]. What is read is checked like any other.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Trajectory};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Trajectory", deny_unknown_fields)]
struct Stored {
    joints: usize,
    breaks: Vec<f64>,
    /// By piece, then joint, then power.
    coefficients: Vec<f64>,
    #[serde(default)]
    waypoint_times: Vec<f64>,
    #[serde(default)]
    uncertainty: Vec<[f64; 4]>,
}

impl Serialize for Trajectory {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored {
            joints: self.joints(),
            breaks: self.breaks().to_vec(),
            coefficients: self.all_coefficients().to_vec(),
            waypoint_times: self.waypoint_times().to_vec(),
            uncertainty: self.uncertainty().to_vec(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Trajectory {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.checked().map_err(serde::de::Error::custom)
    }
}

impl Stored {
    fn checked(self) -> Result<Trajectory, Error> {
        let read =
            Trajectory::new(self.joints, self.breaks, self.coefficients)?.with_waypoint_times(self.waypoint_times)?;
        let are_bounds = self.uncertainty.as_flattened().iter().all(|&bound| bound >= 0.0);
        match self.uncertainty.len() {
            0 => Ok(read),
            count if count == read.pieces() * read.joints() && are_bounds => {
                Ok(read.with_uncertainty(self.uncertainty))
            }
            _ => Err(Error::BadShape),
        }
    }
}
