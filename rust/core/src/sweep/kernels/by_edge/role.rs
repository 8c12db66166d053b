//! Which of a butterfly's four edges it is counted for.

use crate::model::{CROSSING, DISJOINT, NESTED};
use crate::sweep::kernels::word::Word;

/// An edge's place in the butterflies that are counted for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any of the four.
    Any,
    /// The earliest.
    First,
    /// The latest.
    Last,
}

/// Which of a wedge's two edges: the earlier, or the later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tip {
    Early,
    Late,
}

impl Tip {
    #[inline(always)]
    pub fn other(self) -> Self {
        if self == Self::Early { Self::Late } else { Self::Early }
    }
}

/// The butterflies in which a wedge is the first, and the second, by coverage. Or some terms of that.
#[derive(Clone, Copy, Default)]
pub(super) struct Found<W> {
    pub first: [W; 3],
    pub second: [W; 3],
}

impl Role {
    /// Whether any butterflies are counted for that edge of a wedge.
    #[inline(always)]
    pub(super) fn counts_for(self, tip: Tip) -> bool {
        self != if tip == Tip::Early { Self::Last } else { Self::First }
    }

    /// Those that are. The last edge is in the second wedge, unless that nests in the first.
    #[inline(always)]
    pub(super) fn select<W: Word>(self, tip: Tip, Found { first, second }: Found<W>) -> [W; 3] {
        match (self, tip) {
            (Self::Any, _) => [first[0] + second[0], first[1] + second[1], first[2] + second[2]],
            (Self::First, Tip::Early) => first,
            (Self::Last, Tip::Late) => [second[DISJOINT], second[CROSSING], first[NESTED]],
            _ => [W::ZERO; 3],
        }
    }

    /// Whether a butterfly is counted for its edge that has so many before it.
    #[inline(always)]
    pub(crate) fn has_place(self, place: usize) -> bool {
        match self {
            Self::Any => true,
            Self::First => place == 0,
            Self::Last => place == 3,
        }
    }
}

/// Evaluates `$body` with `$name` as a constant, so that the other roles' terms fold away.
macro_rules! with_role {
    ($role:expr, $name:ident => $body:expr) => {
        match $role {
            Role::Any => with_role!(@ Any, $name, $body),
            Role::First => with_role!(@ First, $name, $body),
            Role::Last => with_role!(@ Last, $name, $body),
        }
    };
    (@ $role:ident, $name:ident, $body:expr) => {{
        const $name: usize = Role::$role as usize;
        $body
    }};
}

pub(super) use with_role;

/// By the constants of [`with_role`].
pub(super) const ROLES: [Role; 3] = [Role::Any, Role::First, Role::Last];
