//! How a unit remembers which step it is at.
//!
//! The enums differ only in how many steps they have room for. The compiler's work on a type grows with its parameters,
//! unused ones too, so generated code takes the smallest that will do. Sequences of more than 16 steps nest.
//!
//! Generated code goes through one by its functions. If the input `is_whole`, no step is ever resumed, so the enum is
//! left alone and each step's memory is `local`.

#[derive(Clone, Copy)]
pub enum Never {}

macro_rules! memory_of {
    ($step:ident, $name:ident) => {
        /// The memory of this step, if it is the one under way.
        #[inline(always)]
        pub fn $name<'a>(&'a mut self, local: &'a mut Option<$step>, is_whole: bool) -> Option<&'a mut $step>
        where
            $step: Default,
        {
            match self {
                _ if is_whole => Some(local.insert($step::default())),
                Self::$step(memory) => Some(memory),
                _ => None,
            }
        }
    };
}

macro_rules! at {
    ($name:ident $(($step:ident after $before:ident: $memory:ident $enter:ident $reach:ident))*) => {
        /// The step that a unit is at, with that step's own memory.
        #[repr(u8)]
        pub enum $name<S0, $($step = Never),*> {
            S0(S0),
            $($step($step)),*
        }

        impl<S0: Default, $($step),*> Default for $name<S0, $($step),*> {
            #[cfg_attr(fast, inline(always))]
            fn default() -> Self {
                Self::S0(S0::default())
            }
        }

        impl<S0, $($step),*> $name<S0, $($step),*> {
            memory_of!(S0, step_0);

            $(
                memory_of!($step, $memory);

                /// Makes this the step under way.
                #[inline(always)]
                pub fn $enter(&mut self, is_whole: bool)
                where
                    $step: Default,
                {
                    if !is_whole {
                        *self = Self::$step($step::default());
                    }
                }

                /// Both in one call, for a caller that is past the step before. It is less code and more branches.
                #[inline(always)]
                pub fn $reach<'a>(&'a mut self, local: &'a mut Option<$step>, is_whole: bool) -> Option<&'a mut $step>
                where
                    $step: Default,
                {
                    if let Self::$before(_) = self {
                        self.$enter(is_whole);
                    }
                    self.$memory(local, is_whole)
                }
            )*
        }
    };
}

/// Declares each enum with the steps of the one before it, and its own.
macro_rules! each_longer {
    ([$($earlier:tt)*]) => {};
    ([$($earlier:tt)*] $name:ident { $($own:tt)* } $($longer:tt)*) => {
        at!($name $($earlier)* $($own)*);
        each_longer!([$($earlier)* $($own)*] $($longer)*);
    };
}

each_longer! {
    []
    At2 {
        (S1 after S0: step_1 enter_1 reach_1)
    }
    At3 {
        (S2 after S1: step_2 enter_2 reach_2)
    }
    At4 {
        (S3 after S2: step_3 enter_3 reach_3)
    }
    At6 {
        (S4 after S3: step_4 enter_4 reach_4)
        (S5 after S4: step_5 enter_5 reach_5)
    }
    At8 {
        (S6 after S5: step_6 enter_6 reach_6)
        (S7 after S6: step_7 enter_7 reach_7)
    }
    At12 {
        (S8 after S7: step_8 enter_8 reach_8)
        (S9 after S8: step_9 enter_9 reach_9)
        (S10 after S9: step_10 enter_10 reach_10)
        (S11 after S10: step_11 enter_11 reach_11)
    }
    At16 {
        (S12 after S11: step_12 enter_12 reach_12)
        (S13 after S12: step_13 enter_13 reach_13)
        (S14 after S13: step_14 enter_14 reach_14)
        (S15 after S14: step_15 enter_15 reach_15)
    }
}
