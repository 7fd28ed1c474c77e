//! The robot that `inspect` and `init` are given.

use anyhow::{Result, ensure};
use kinetempo::Robot;
use kinetempo::io::{Urdf, XacroOptions};

use crate::arguments::RobotFile;

pub(crate) enum Description {
    BuiltIn(Robot),
    Table(Robot),
    Urdf(Urdf),
}

impl Description {
    pub(crate) fn read(arguments: &RobotFile) -> Result<Self> {
        let file = &arguments.robot;
        let description = match Robot::built_in(&file.to_string_lossy()).filter(|_| !file.is_file()) {
            Some(robot) => Self::BuiltIn(robot),
            None if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) => {
                Self::Table(Robot::from_dh_table(file)?)
            }
            None => {
                let mut xacro = XacroOptions::default();
                xacro.arguments.extend(arguments.arg.iter().cloned());
                xacro.packages.extend(arguments.package.iter().map(|(name, folder)| (name.clone(), folder.into())));
                return Ok(Self::Urdf(Urdf::read(file, &xacro)?));
            }
        };
        ensure!(arguments.tip.is_none(), "{}: --tip applies only to a URDF", file.display());
        Ok(description)
    }

    pub(crate) fn robot(&self, tip: Option<&str>) -> Result<Robot> {
        match self {
            Self::BuiltIn(robot) | Self::Table(robot) => Ok(robot.clone()),
            Self::Urdf(urdf) => Ok(urdf.robot(tip)?),
        }
    }

    /// Where the arm ends, if it carries fingers.
    pub(crate) fn flange(&self) -> Option<&str> {
        if let Self::Urdf(urdf) = self { urdf.flange() } else { None }
    }

    /// For each chain, the links that can be its tip.
    pub(crate) fn chain_ends(&self) -> Vec<Vec<&str>> {
        if let Self::Urdf(urdf) = self { urdf.chain_ends() } else { Vec::new() }
    }
}
