//! Presolvers, separators, propagators, branching rules and event handlers as Rust closures.
//!
//! Each plugin's data is its boxed closure, which SCIP frees with the plugin. None is copied to
//! sub-SCIPs.

use std::ffi::{c_int, c_uint};
use std::ptr::null_mut;

use russcip::ffi::{self, SCIP, SCIP_RESULT, SCIP_RETCODE};
use stabsym_base::error::Result;

use super::ffi_call::{c_string, call, guard, raw};
use super::handles::Scip;
use super::solving::{Origin, Outcome};

/// When a plugin runs.
#[derive(Clone, Copy, Debug)]
pub struct Frequency {
    /// Plugins of higher priority run first.
    pub priority: i32,
    /// It runs at depths that are multiples of this; at 0 in the root only, and at -1 never.
    pub depths: i32,
}

/// The moments at which a presolver is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The problem has just been transformed, and nothing has changed it.
    Transformed,
    /// A round of presolving.
    Round,
    /// The transformed problem is about to be freed.
    Freed,
}

/// Returns the number of variables that it fixed, if it changed anything.
type Presolve = Box<dyn FnMut(Scip, Event) -> Result<Option<usize>>>;
type Separate = Box<dyn FnMut(Scip, Origin) -> Result<Outcome>>;
type Act = Box<dyn FnMut(Scip) -> Result<Outcome>>;

/// SCIP's mask of the events in which an LP or a node has been solved.
const PROGRESS: u64 = 0x0670_0000;

/// The closure behind a plugin's data pointer.
///
/// # Safety
/// `data` came from [`boxed`] for the same `T`, and SCIP does not call a plugin from within itself.
unsafe fn closure<'a, T, D>(data: *mut D) -> &'a mut T {
    // SAFETY: as the caller promises.
    unsafe { &mut *data.cast() }
}

fn boxed<T, D>(closure: T) -> *mut D {
    Box::into_raw(Box::new(closure)).cast()
}

/// Defines the callback that frees a plugin's closure.
macro_rules! free_callback {
    ($name:ident, $plugin:ty, $data:ident, $closure:ty) => {
        unsafe extern "C" fn $name(_: *mut SCIP, plugin: *mut $plugin) -> SCIP_RETCODE {
            // SAFETY: the data is this plugin's boxed closure, and SCIP frees a plugin once.
            let work = unsafe { Box::<$closure>::from_raw(ffi::$data(plugin).cast()) };
            guard(|| Ok(drop(work)))
        }
    };
}
free_callback!(
    free_presolver,
    ffi::SCIP_PRESOL,
    SCIPpresolGetData,
    Presolve
);
free_callback!(free_separator, ffi::SCIP_SEPA, SCIPsepaGetData, Separate);
free_callback!(free_propagator, ffi::SCIP_PROP, SCIPpropGetData, Act);
free_callback!(
    free_branching,
    ffi::SCIP_BRANCHRULE,
    SCIPbranchruleGetData,
    Act
);
free_callback!(
    free_observer,
    ffi::SCIP_EVENTHDLR,
    SCIPeventhdlrGetData,
    Act
);

/// The init callback of a presolver if `TRANSFORMED`, and its exit callback if not.
unsafe extern "C" fn presolver_event<const TRANSFORMED: bool>(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_PRESOL,
) -> SCIP_RETCODE {
    let event = if TRANSFORMED {
        Event::Transformed
    } else {
        Event::Freed
    };
    // SAFETY: the data is this plugin's closure.
    let work = unsafe { closure::<Presolve, _>(ffi::SCIPpresolGetData(plugin)) };
    guard(|| work(Scip(scip), event).map(drop))
}

#[rustfmt::skip]
unsafe extern "C" fn presolve(
    scip: *mut SCIP, plugin: *mut ffi::SCIP_PRESOL, _: c_int, _: c_uint,
    _: c_int, _: c_int, _: c_int, _: c_int, _: c_int, _: c_int, _: c_int, _: c_int, _: c_int, _: c_int,
    fixed: *mut c_int, _: *mut c_int, _: *mut c_int, _: *mut c_int, _: *mut c_int, _: *mut c_int,
    added: *mut c_int, _: *mut c_int, _: *mut c_int, _: *mut c_int, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    // SAFETY: the data is this plugin's closure, and SCIP passes valid counters.
    guard(|| unsafe {
        *result = ffi::SCIP_Result_SCIP_DIDNOTRUN;
        if let Some(count) = closure::<Presolve, _>(ffi::SCIPpresolGetData(plugin))(Scip(scip), Event::Round)? {
            (*fixed, *added, *result) = (*fixed + count as c_int, *added + 1, ffi::SCIP_Result_SCIP_SUCCESS);
        }
        Ok(())
    })
}

unsafe extern "C" fn separate(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_SEPA,
    result: *mut SCIP_RESULT,
    _: c_uint,
    _: c_int,
) -> SCIP_RETCODE {
    let origin = Origin {
        handler: null_mut(),
        separator: plugin,
    };
    // SAFETY: the data is this plugin's closure, and `result` is SCIP's to be written.
    guard(|| unsafe {
        closure::<Separate, _>(ffi::SCIPsepaGetData(plugin))(Scip(scip), origin)
            .map(|o| *result = o.code())
    })
}

unsafe extern "C" fn propagate(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_PROP,
    _: c_uint,
    result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    // SAFETY: as for `separate`.
    guard(|| unsafe {
        closure::<Act, _>(ffi::SCIPpropGetData(plugin))(Scip(scip)).map(|o| *result = o.code())
    })
}

unsafe extern "C" fn branch(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_BRANCHRULE,
    _: c_uint,
    result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    // SAFETY: as for `separate`.
    guard(|| unsafe {
        closure::<Act, _>(ffi::SCIPbranchruleGetData(plugin))(Scip(scip))
            .map(|o| *result = o.code())
    })
}

unsafe extern "C" fn start_observing(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_EVENTHDLR,
) -> SCIP_RETCODE {
    raw!(SCIPcatchEvent(
        scip,
        PROGRESS,
        plugin,
        null_mut(),
        null_mut()
    ))
}

unsafe extern "C" fn observe(
    scip: *mut SCIP,
    plugin: *mut ffi::SCIP_EVENTHDLR,
    _: *mut ffi::SCIP_EVENT,
    _: *mut ffi::SCIP_EVENTDATA,
) -> SCIP_RETCODE {
    // SAFETY: the data is this plugin's closure.
    guard(|| unsafe { closure::<Act, _>(ffi::SCIPeventhdlrGetData(plugin))(Scip(scip)) }.map(drop))
}

impl Scip {
    /// Includes a presolver that runs before all of SCIP's own.
    pub fn include_presolver(self, [name, help]: [&str; 2], work: Presolve) -> Result<()> {
        let mut plugin = null_mut();
        let name = c_string(name);
        let help = c_string(help);
        let timing = ffi::SCIP_PRESOLTIMING_FAST;
        call!(SCIPincludePresolBasic(
            self.0,
            &mut plugin,
            name.as_ptr(),
            help.as_ptr(),
            100_000_000,
            -1,
            timing,
            Some(presolve),
            boxed(work)
        ))?;
        call!(SCIPsetPresolInit(
            self.0,
            plugin,
            Some(presolver_event::<true>)
        ))?;
        call!(SCIPsetPresolExit(
            self.0,
            plugin,
            Some(presolver_event::<false>)
        ))?;
        call!(SCIPsetPresolFree(self.0, plugin, Some(free_presolver)))
    }

    /// Includes a separator for LP solutions.
    pub fn include_separator(
        self,
        [name, help]: [&str; 2],
        when: Frequency,
        work: Separate,
    ) -> Result<()> {
        let (mut plugin, texts, Frequency { priority, depths }) =
            (null_mut(), [name, help].map(c_string), when);
        let [c_name, help] = [texts[0].as_ptr(), texts[1].as_ptr()];
        call!(SCIPincludeSepaBasic(
            self.0,
            &mut plugin,
            c_name,
            help,
            priority,
            depths,
            1.0,
            0,
            0,
            Some(separate),
            None,
            boxed(work)
        ))?;
        call!(SCIPsetSepaFree(self.0, plugin, Some(free_separator)))?;
        // By default SCIP would call it at depths 1, 4, 16 and so on only.
        call!(SCIPsetIntParam(
            self.0,
            c_string(&format!("separating/{name}/expbackoff")).as_ptr(),
            1
        ))
    }

    /// Includes a propagator that runs before a node's LP.
    pub fn include_propagator(
        self,
        [name, help]: [&str; 2],
        when: Frequency,
        work: Act,
    ) -> Result<()> {
        let mut plugin = null_mut();
        let name = c_string(name);
        let help = c_string(help);
        let timing = ffi::SCIP_PROPTIMING_BEFORELP;
        call!(SCIPincludePropBasic(
            self.0,
            &mut plugin,
            name.as_ptr(),
            help.as_ptr(),
            when.priority,
            when.depths,
            1,
            timing,
            Some(propagate),
            boxed(work)
        ))?;
        call!(SCIPsetPropFree(self.0, plugin, Some(free_propagator)))
    }

    /// Includes a rule for branching on fractional LP solutions.
    pub fn include_branching(
        self,
        [name, help]: [&str; 2],
        priority: i32,
        work: Act,
    ) -> Result<()> {
        let mut plugin = null_mut();
        let name = c_string(name);
        let help = c_string(help);
        call!(SCIPincludeBranchruleBasic(
            self.0,
            &mut plugin,
            name.as_ptr(),
            help.as_ptr(),
            priority,
            -1,
            1.0,
            boxed(work)
        ))?;
        call!(SCIPsetBranchruleExecLp(self.0, plugin, Some(branch)))?;
        call!(SCIPsetBranchruleFree(self.0, plugin, Some(free_branching)))
    }

    /// Solves, and calls `observer` before the first LP, and after each round of cuts, each LP and
    /// each node. It may be called once for each model.
    pub fn solve_observed(self, observer: &mut dyn FnMut(Scip) -> Result<()>) -> Result<()> {
        let borrowing: Box<dyn FnMut(Scip) -> Result<Outcome> + '_> =
            Box::new(|scip| observer(scip).map(|()| Outcome::Skipped));
        // SAFETY: only the lifetime changes, and the closure is replaced before this function
        // returns.
        let data: *mut Act = boxed(unsafe {
            std::mem::transmute::<Box<dyn FnMut(Scip) -> Result<Outcome> + '_>, Act>(borrowing)
        });
        let mut plugin = null_mut();
        let name = c"observer".as_ptr();
        let solved = (|| {
            call!(SCIPincludeEventhdlrBasic(
                self.0,
                &mut plugin,
                name,
                name,
                Some(observe),
                data.cast()
            ))?;
            call!(SCIPsetEventhdlrInit(self.0, plugin, Some(start_observing)))?;
            call!(SCIPsetEventhdlrFree(self.0, plugin, Some(free_observer)))?;
            // SAFETY: the event handler's closure lives as long as the model.
            let each_round: Separate =
                Box::new(move |scip, _| unsafe { closure::<Act, _>(data)(scip) });
            self.include_separator(
                ["observer", "reports progress"],
                Frequency {
                    priority: 1_000_000,
                    depths: 0,
                },
                each_round,
            )?;
            let first: Act = Box::new(move |scip| match scip.is_probing() {
                true => Ok(Outcome::Skipped),
                // SAFETY: as above.
                false => unsafe { closure::<Act, _>(data)(scip) },
            });
            self.include_propagator(
                ["observer", "reports progress"],
                Frequency {
                    priority: -1_000_000,
                    depths: 0,
                },
                first,
            )?;
            self.solve()
        })();
        // SAFETY: no callback is running, and the box lives as long as the model.
        *unsafe { closure::<Act, _>(data) } = Box::new(|_| Ok(Outcome::Skipped));
        solved
    }
}
