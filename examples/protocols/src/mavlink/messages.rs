//! The payloads. Fields are sent largest first, and then those that later versions have added.

use parse_runtime::{Encode, Unit};

/// A system says what it is, about once a second.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct Heartbeat {
    /// The flight mode, in the autopilot's own numbers.
    pub custom_mode: u32,
    /// A `MAV_TYPE`, such as 2 for a quadrotor or 6 for a ground station.
    pub kind: u8,
    /// A `MAV_AUTOPILOT`, such as 3 for ArduPilot or 12 for PX4.
    pub autopilot: u8,
    /// Flags of `MAV_MODE_FLAG`. The highest is set while the motors are armed.
    pub base_mode: u8,
    /// A `MAV_STATE`, such as 3 for standby or 4 for active.
    pub state: u8,
    /// The version of the definitions.
    pub version: u8,
}

/// The state of the sensors, the battery and the links.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct SystemStatus {
    /// The sensors and controllers of `MAV_SYS_STATUS_SENSOR`.
    pub sensors: Sensors,
    /// How busy the main loop is, in thousandths.
    pub load: u16,
    /// The battery's, in millivolts; `u16::MAX` if unknown.
    pub voltage: u16,
    /// The battery's, in hundredths of an ampere; -1 if unknown.
    pub current: i16,
    /// The frames that arrived damaged, in hundredths of a percent.
    pub drop_rate: u16,
    /// Their number.
    pub link_errors: u16,
    /// Counts of errors that the autopilot defines.
    pub errors: [u16; 4],
    /// The battery's charge in percent; -1 if unknown.
    pub remaining: i8,
    /// Those of `MAV_SYS_STATUS_SENSOR_EXTENDED`.
    pub more_sensors: Sensors,
}

/// Three sets, with a bit for each sensor or controller.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct Sensors {
    /// Those that the system has.
    pub present: u32,
    /// Those in use.
    pub enabled: u32,
    /// Those that work.
    pub healthy: u32,
}

/// How the vehicle lies in the air.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct Attitude {
    /// Milliseconds since the system started.
    pub time: u32,
    /// In radians.
    pub roll: f32,
    /// In radians.
    pub pitch: f32,
    /// In radians.
    pub yaw: f32,
    /// Those of roll, pitch and yaw, in radians a second.
    pub rates: [f32; 3],
}

/// Where the vehicle is, by all its sensors together.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct GlobalPosition {
    /// Milliseconds since the system started.
    pub time: u32,
    /// In 10⁻⁷ degrees north.
    pub latitude: i32,
    /// In 10⁻⁷ degrees east.
    pub longitude: i32,
    /// Millimetres above mean sea level.
    pub altitude: i32,
    /// Millimetres above home.
    pub relative_altitude: i32,
    /// North, east and down, in centimetres a second.
    pub velocity: [i16; 3],
    /// In hundredths of a degree; `u16::MAX` if unknown.
    pub heading: u16,
}

/// An order to one component.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct CommandLong {
    /// Their meaning depends on the command.
    pub parameters: [f32; 7],
    /// A `MAV_CMD`, such as 400 to arm or disarm.
    pub command: u16,
    /// The system that is to obey.
    pub target_system: u8,
    /// Its component, or 0 for all.
    pub target_component: u8,
    /// How often the command has been sent before.
    pub confirmation: u8,
}

/// The answer to a command.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct CommandAck {
    /// The `MAV_CMD` that it answers.
    pub command: u16,
    /// A `MAV_RESULT`: 0 if the command was accepted, 5 while it is in progress.
    pub result: u8,
    /// In percent, while it is in progress.
    pub progress: u8,
    /// More about the result, as the command defines.
    pub detail: i32,
    /// The system that sent the command.
    pub target_system: u8,
    /// Its component.
    pub target_component: u8,
}

/// A line for the pilot, or a part of one.
#[derive(Unit, Encode, Debug, Default, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct StatusText {
    /// From 0 for an emergency to 7 for debugging.
    pub severity: u8,
    /// UTF-8, but a part of a long line may end inside a character.
    #[size(50, padded)]
    #[until(0)]
    pub text: heapless::Vec<u8, 50>,
    /// The same for all parts of a long line, and 0 for a short one.
    pub id: u16,
    /// The number of this part, from 0.
    pub part: u8,
}
