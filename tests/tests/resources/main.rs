//! What a parse may cost: limits, memory and work.

mod allocation;
mod limits;
mod work;
