//! The largest input that is read. Anything beyond is refused before it is parsed.

const MIB: u64 = 1 << 20;

/// Bytes in a job file or a Denavit-Hartenberg table.
pub const TOML_BYTES: u64 = 32 * MIB;

/// Bytes in a URDF, and in a xacro file before and after it is expanded.
pub const URDF_BYTES: u64 = 16 * MIB;

/// Bytes in a limits file.
pub const LIMITS_BYTES: u64 = 2 * MIB;

/// Bytes in a file of waypoints, poses or a trajectory.
pub const DATA_BYTES: u64 = 2048 * MIB;

/// Bytes in a trajectory in YAML, which takes ten times as much memory to read.
pub const YAML_TRAJECTORY_BYTES: u64 = 256 * MIB;

/// Bytes in a mesh file.
pub const MESH_BYTES: u64 = 256 * MIB;

/// Bytes in a file of a scene.
pub const SCENE_BYTES: u64 = 64 * MIB;

/// Levels of nesting in XML and YAML.
pub const NESTING: usize = 64;

/// Joints in a chain.
pub const JOINTS: usize = 64;

/// Rows of waypoints, poses or samples.
pub const ROWS: usize = 5_000_000;

/// Columns in a table.
pub const COLUMNS: usize = 1024;
