//! What a parse may cost: limits, memory and work.

mod allocation;
mod caps;
mod defaults;
mod limits;
mod stack;
mod work;
