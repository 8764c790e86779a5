//! Picks the widest instructions that this CPU has. All of the crate's `unsafe` is here.
#![allow(unsafe_code)]

use super::core_edges::CoreBlocks;
use super::lanes::{Lanes, lanes};
use super::prune::prune;
use super::rank::rank;
use super::sweeps::{SweepStep, smooth, surplus};
use super::table::{FAR, SweepTable};

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Extension);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extension {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl InstructionSet {
    /// Those that this CPU has, the portable one first and the widest last.
    pub fn available() -> Vec<Self> {
        let levels = [
            (Extension::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx512, is_x86_feature_detected!("avx512f")),
        ];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level)).collect()
    }

    pub fn widest() -> Self {
        Self::available().pop().unwrap_or(Self(Extension::Portable))
    }

    /// Runs `work` compiled for these instructions. That takes effect only on what is inlined into it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Extension::Portable => work(),
            // SAFETY: an `InstructionSet` is made only for instructions that the CPU has.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::run_avx2(work) },
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::run_avx512(work) },
        }
    }

    /// One price sweep: the owned vertices' next prices. `previous` keeps the last ones, for the momentum.
    pub fn smooth(self, table: &SweepTable, prices: &[f32], step: SweepStep, previous: &mut Vec<Lanes>) -> Vec<f32> {
        check(table, prices);
        match self.0 {
            Extension::Portable => smooth(table, prices, step, previous, |at| lanes(|l| prices[at[l] as usize])),
            // SAFETY: an `InstructionSet` is made only for instructions that the CPU has, and `check` has passed.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::smooth_avx2(table, prices, step, previous) },
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::smooth_avx512(table, prices, step, previous) },
        }
    }

    /// For each owned vertex, the greatest w(u, v) − `values[u]` over its edges.
    pub fn surplus(self, table: &SweepTable, values: &[f32]) -> Vec<f32> {
        check(table, values);
        match self.0 {
            Extension::Portable => surplus(table, |at| lanes(|l| values[at[l] as usize])),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::surplus_avx2(table, values) },
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::surplus_avx512(table, values) },
        }
    }

    /// Drops from `table` the edges whose slack under `prices` is over `reach` times their weight.
    pub fn prune(self, table: &mut SweepTable, prices: &[f32], reach: f32) {
        check(table, prices);
        match self.0 {
            Extension::Portable => prune(table, reach, |at| lanes(|l| prices[at[l] as usize])),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::prune_avx2(table, prices, reach) },
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::prune_avx512(table, prices, reach) },
        }
    }

    /// Each owned vertex's tightest edges under `prices`. `salt` breaks ties.
    pub fn rank(self, table: SweepTable, prices: &[f32], temperature: f32, salt: u32) -> CoreBlocks {
        check(&table, prices);
        match self.0 {
            Extension::Portable => rank(table, temperature, salt, |at| lanes(|l| prices[at[l] as usize])),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::rank_avx2(table, prices, temperature, salt) },
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::rank_avx512(table, prices, temperature, salt) },
        }
    }
}

/// Every index in the table is then within `values`.
fn check(table: &SweepTable, values: &[f32]) {
    assert_eq!(values.get(table.source.vertices), Some(&FAR), "values must end with the padding's");
}

/// Each function here needs its instructions, and `values` longer than every index in the table.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{
        __m256, __m256i, __m512, __m512i, _MM_HINT_NTA, _mm_prefetch, _mm256_i32gather_ps, _mm512_i32gather_ps,
    };
    use std::mem::transmute;

    use super::super::lanes::LANES;
    use super::{CoreBlocks, Lanes, SweepStep, SweepTable, prune, rank, smooth, surplus};

    #[target_feature(enable = "avx2")]
    pub fn run_avx2<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[target_feature(enable = "avx512f")]
    pub fn run_avx512<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Fetches the row so far on from `at`, marked as needed once, so that the table does not push the prices out of the
    /// cache. A prefetch of any address is harmless.
    #[inline]
    #[target_feature(enable = "sse")]
    fn read_ahead(at: &[u32; LANES]) {
        const ROWS: usize = 16;
        let ahead = std::ptr::from_ref(at).wrapping_add(2 * ROWS);
        _mm_prefetch::<_MM_HINT_NTA>(ahead.cast());
        _mm_prefetch::<_MM_HINT_NTA>(ahead.wrapping_add(1).cast());
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn gather_avx2(values: &[f32], at: &[u32; LANES]) -> Lanes {
        read_ahead(at);
        unsafe {
            let [low, high] = transmute::<[u32; LANES], [__m256i; 2]>(*at);
            let halves =
                [_mm256_i32gather_ps::<4>(values.as_ptr(), low), _mm256_i32gather_ps::<4>(values.as_ptr(), high)];
            transmute::<[__m256; 2], Lanes>(halves)
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    unsafe fn gather_avx512(values: &[f32], at: &[u32; LANES]) -> Lanes {
        read_ahead(at);
        unsafe {
            transmute::<__m512, Lanes>(_mm512_i32gather_ps::<4>(
                transmute::<[u32; LANES], __m512i>(*at),
                values.as_ptr(),
            ))
        }
    }

    macro_rules! sweeps {
        ($feature:literal, $gather:ident, $smooth:ident, $surplus:ident, $prune:ident, $rank:ident) => {
            #[target_feature(enable = $feature)]
            pub unsafe fn $smooth(
                table: &SweepTable,
                prices: &[f32],
                step: SweepStep,
                previous: &mut Vec<Lanes>,
            ) -> Vec<f32> {
                smooth(table, prices, step, previous, |at| unsafe { $gather(prices, at) })
            }

            #[target_feature(enable = $feature)]
            pub unsafe fn $surplus(table: &SweepTable, values: &[f32]) -> Vec<f32> {
                surplus(table, |at| unsafe { $gather(values, at) })
            }

            #[target_feature(enable = $feature)]
            pub unsafe fn $prune(table: &mut SweepTable, prices: &[f32], reach: f32) {
                prune(table, reach, |at| unsafe { $gather(prices, at) })
            }

            #[target_feature(enable = $feature)]
            pub unsafe fn $rank(table: SweepTable, prices: &[f32], temperature: f32, salt: u32) -> CoreBlocks {
                rank(table, temperature, salt, |at| unsafe { $gather(prices, at) })
            }
        };
    }

    sweeps!("avx2", gather_avx2, smooth_avx2, surplus_avx2, prune_avx2, rank_avx2);
    sweeps!("avx512f", gather_avx512, smooth_avx512, surplus_avx512, prune_avx512, rank_avx512);
}
