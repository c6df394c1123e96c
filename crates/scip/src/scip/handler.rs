//! Constraint handlers for Rust types, with all that russcip's leave out: constraints of their own,
//! locks, pseudo solutions, copies for sub-SCIPs, conflict analysis and symmetry detection.

use std::ffi::{c_char, c_int, c_uint};
use std::ptr::null_mut;

use russcip::ffi::{self, SCIP, SCIP_CONS, SCIP_CONSHDLR, SCIP_RESULT, SCIP_RETCODE};
use stabsym_base::error::{Error, Result};

use super::constraint::Constraint;
use super::ffi_call::{call, copied, guard, raw};
use super::handles::{Cons, Scip, Var};
use super::problem::Sol;
use super::solving::{Origin, Outcome};
use super::symmetries::Symmetries;

/// Our handlers enforce and check at this much less than their priority. That is negative, so SCIP
/// only asks them about integral points.
const CHECK_PRIORITY_OFFSET: i32 = 600_000;
/// The most cuts that one enforcement adds.
const MAX_ENFORCED: usize = 200;

/// The data of a constraint of `T`'s handler, for the length of a callback.
fn data<'a, T: Constraint>(cons: *mut SCIP_CONS) -> &'a T {
    // SAFETY: `create` boxed a `T` for each constraint of this handler, and only `delete` frees it.
    unsafe { &*ffi::SCIPconsGetData(cons).cast() }
}

/// Writes to one of a callback's output arguments.
fn put<V>(place: *mut V, value: V) {
    // SAFETY: callers pass pointers that SCIP gave the running callback to be written.
    unsafe { place.write(value) }
}

fn create<T: Constraint>(scip: Scip, constraint: T) -> Result<*mut SCIP_CONS> {
    let mut cons = null_mut();
    let handler = scip
        .handler::<T>()
        .ok_or_else(|| Error::Internal("no handler".into()))?;
    for var in constraint.vars() {
        call!(SCIPcaptureVar(scip.0, var.0))?;
        if raw!(SCIPvarIsTransformed(var.0)) != 0 {
            // SCIP could not fix a variable that it had replaced by a sum of others.
            call!(SCIPmarkDoNotMultaggrVar(scip.0, var.0))?;
        }
    }
    let data = Box::into_raw(Box::new(constraint)).cast();
    call!(SCIPcreateCons(
        scip.0,
        &mut cons,
        T::NAME.as_ptr(),
        handler,
        data,
        1,
        1,
        1,
        1,
        1,
        0,
        0,
        0,
        0,
        0
    ))
    .map(|()| cons)
}

unsafe extern "C" fn delete<T: Constraint>(
    scip: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    _: *mut SCIP_CONS,
    data: *mut *mut ffi::SCIP_CONSDATA,
) -> SCIP_RETCODE {
    // SAFETY: `create` made this box, and SCIP deletes a constraint once.
    let constraint = unsafe { Box::<T>::from_raw(data.replace(null_mut()).cast()) };
    guard(|| {
        constraint
            .vars()
            .iter()
            .try_for_each(|var| call!(SCIPreleaseVar(scip, &mut { var.0 })))
    })
}

unsafe extern "C" fn transform<T: Constraint>(
    scip: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    source: *mut SCIP_CONS,
    target: *mut *mut SCIP_CONS,
) -> SCIP_RETCODE {
    guard(|| {
        let transformed = data::<T>(source).vars().iter().map(|var| {
            let mut image = null_mut();
            call!(SCIPgetTransformedVar(scip, var.0, &mut image)).map(|()| Var(image))
        });
        create(
            Scip(scip),
            data::<T>(source).with_vars(transformed.collect::<Result<_>>()?),
        )
        .map(|cons| put(target, cons))
    })
}

unsafe extern "C" fn copy_handler<T: Constraint>(
    scip: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    valid: *mut c_uint,
) -> SCIP_RETCODE {
    guard(|| Scip(scip).include_handler::<T>().map(|()| put(valid, 1)))
}

#[rustfmt::skip]
unsafe extern "C" fn copy<T: Constraint>(
    scip: *mut SCIP, target: *mut *mut SCIP_CONS, _: *const c_char, from: *mut SCIP, _: *mut SCIP_CONSHDLR,
    source: *mut SCIP_CONS, var_map: *mut ffi::SCIP_HASHMAP, cons_map: *mut ffi::SCIP_HASHMAP,
    _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint, _: c_uint,
    global: c_uint, valid: *mut c_uint,
) -> SCIP_RETCODE {
    guard(|| {
        let mut vars = Vec::new();
        // A copy that lacks this constraint is a relaxation, and must not pass for the same problem.
        put(valid, 0);
        for var in data::<T>(source).vars() {
            let (mut image, mut copied) = (null_mut(), 0);
            call!(SCIPgetVarCopy(from, scip, var.0, &mut image, var_map, cons_map, global, &mut copied))?;
            if copied == 0 {
                return Ok(());
            }
            vars.push(Var(image));
        }
        put(target, create(Scip(scip), data::<T>(source).with_vars(vars))?);
        put(valid, 1);
        Ok(())
    })
}

unsafe extern "C" fn lock<T: Constraint>(
    scip: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    cons: *mut SCIP_CONS,
    kind: ffi::SCIP_LOCKTYPE,
    positive: c_int,
    negative: c_int,
) -> SCIP_RETCODE {
    // SCIP also locks for the negation of a constraint, in which the two directions are exchanged.
    let count = |same: bool, opposite: bool| {
        c_int::from(same) * positive + c_int::from(opposite) * negative
    };
    let add = |(var, down, up): (Var, bool, bool)| {
        call!(SCIPaddVarLocksType(
            scip,
            var.0,
            kind,
            count(down, up),
            count(up, down)
        ))
    };
    guard(|| data::<T>(cons).locks().into_iter().try_for_each(add))
}

/// The most important outcome of `work` on each constraint, up to the first cutoff.
fn each<T: Constraint>(
    conss: *mut *mut SCIP_CONS,
    count: c_int,
    mut work: impl FnMut(&T, Cons) -> Result<Outcome>,
) -> Result<Outcome> {
    copied(conss, count)
        .into_iter()
        .try_fold(Outcome::Nothing, |outcome, cons| match outcome {
            Outcome::Cutoff => Ok(outcome),
            _ => Ok(outcome.max(work(data(cons), Cons(cons))?)),
        })
}

/// Whether `sol` meets all the constraints, as SCIP's result code.
fn feasibility<T: Constraint>(
    scip: Scip,
    conss: *mut *mut SCIP_CONS,
    count: c_int,
    sol: Sol,
) -> SCIP_RESULT {
    let holds = |c: &T| {
        c.violations(&scip.values(sol, c.vars()), scip.tolerance())
            .next()
            .is_none()
    };
    let feasible = copied(conss, count)
        .into_iter()
        .all(|cons| holds(data(cons)));
    if feasible {
        ffi::SCIP_Result_SCIP_FEASIBLE
    } else {
        ffi::SCIP_Result_SCIP_INFEASIBLE
    }
}

#[rustfmt::skip]
unsafe extern "C" fn check_solution<T: Constraint>(
    scip: *mut SCIP, _: *mut SCIP_CONSHDLR, conss: *mut *mut SCIP_CONS, count: c_int, sol: *mut ffi::SCIP_SOL,
    _: c_uint, _: c_uint, _: c_uint, _: c_uint, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    guard(|| Ok(feasibility::<T>(Scip(scip), conss, count, Sol(sol))).map(|code| put(result, code)))
}

#[rustfmt::skip]
unsafe extern "C" fn enforce<T: Constraint>(
    scip: *mut SCIP, sol: *mut ffi::SCIP_SOL, handler: *mut SCIP_CONSHDLR, conss: *mut *mut SCIP_CONS, count: c_int,
    _: c_int, _: c_uint, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    let scip = Scip(scip);
    let origin = Origin::of_handler(handler);
    guard(|| {
        let outcome = each(conss, count, |c: &T, _| {
            let x = scip.values(Sol(sol), c.vars());
            scip.add_cuts(origin, c.vars(), c.violations(&x, scip.tolerance()).take(MAX_ENFORCED), true)
        })?;
        put(result, if outcome == Outcome::Nothing { ffi::SCIP_Result_SCIP_FEASIBLE } else { outcome.code() });
        Ok(())
    })
}

#[rustfmt::skip]
unsafe extern "C" fn enforce_lp<T: Constraint>(
    scip: *mut SCIP, handler: *mut SCIP_CONSHDLR, conss: *mut *mut SCIP_CONS, count: c_int,
    useful: c_int, infeasible: c_uint, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    // SAFETY: the arguments are SCIP's own, and a null solution stands for that of the LP.
    unsafe { enforce::<T>(scip, null_mut(), handler, conss, count, useful, infeasible, result) }
}

#[rustfmt::skip]
unsafe extern "C" fn enforce_pseudo<T: Constraint>(
    scip: *mut SCIP, _: *mut SCIP_CONSHDLR, conss: *mut *mut SCIP_CONS, count: c_int,
    _: c_int, _: c_uint, _: c_uint, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    guard(|| {
        let outcome = each(conss, count, |c: &T, cons| c.propagate(Scip(scip), cons))?;
        put(result, if outcome == Outcome::Nothing { feasibility::<T>(Scip(scip), conss, count, Sol::CURRENT) } else { outcome.code() });
        Ok(())
    })
}

unsafe extern "C" fn first_rows<T: Constraint>(
    scip: *mut SCIP,
    handler: *mut SCIP_CONSHDLR,
    conss: *mut *mut SCIP_CONS,
    count: c_int,
    infeasible: *mut c_uint,
) -> SCIP_RETCODE {
    let scip = Scip(scip);
    let origin = Origin::of_handler(handler);
    let add = |c: &T, _| scip.add_cuts(origin, c.vars(), c.first_rows(scip), false);
    guard(|| {
        each(conss, count, add).map(|outcome| put(infeasible, (outcome == Outcome::Cutoff).into()))
    })
}

unsafe extern "C" fn separate<T: Constraint>(
    scip: *mut SCIP,
    handler: *mut SCIP_CONSHDLR,
    conss: *mut *mut SCIP_CONS,
    count: c_int,
    _: c_int,
    result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    let scip = Scip(scip);
    let origin = Origin::of_handler(handler);
    let add = |c: &T, _| {
        scip.add_cuts(
            origin,
            c.vars(),
            c.separate(scip, &scip.values(Sol::CURRENT, c.vars())),
            false,
        )
    };
    guard(|| each(conss, count, add).map(|outcome| put(result, outcome.code())))
}

#[rustfmt::skip]
unsafe extern "C" fn propagate<T: Constraint>(
    scip: *mut SCIP, _: *mut SCIP_CONSHDLR, conss: *mut *mut SCIP_CONS, count: c_int,
    _: c_int, _: c_int, _: c_uint, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    guard(|| each(conss, count, |c: &T, cons| c.propagate(Scip(scip), cons)).map(|outcome| put(result, outcome.code())))
}

#[rustfmt::skip]
unsafe extern "C" fn explain<T: Constraint>(
    scip: *mut SCIP, _: *mut SCIP_CONSHDLR, cons: *mut SCIP_CONS, _: *mut ffi::SCIP_VAR, reason: c_int,
    _: ffi::SCIP_BOUNDTYPE, _: *mut ffi::SCIP_BDCHGIDX, _: f64, result: *mut SCIP_RESULT,
) -> SCIP_RETCODE {
    put(result, ffi::SCIP_Result_SCIP_SUCCESS);
    guard(|| call!(SCIPaddConflictBinvar(scip, data::<T>(cons).vars()[reason as usize].0)))
}

unsafe extern "C" fn count_vars<T: Constraint>(
    _: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    cons: *mut SCIP_CONS,
    count: *mut c_int,
    known: *mut c_uint,
) -> SCIP_RETCODE {
    put(count, data::<T>(cons).vars().len() as c_int);
    put(known, 1);
    ffi::SCIP_Retcode_SCIP_OKAY
}

unsafe extern "C" fn list_vars<T: Constraint>(
    _: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    cons: *mut SCIP_CONS,
    out: *mut *mut ffi::SCIP_VAR,
    room: c_int,
    known: *mut c_uint,
) -> SCIP_RETCODE {
    let vars = data::<T>(cons).vars();
    for (i, var) in vars.iter().take(room as usize).enumerate() {
        put(out.wrapping_add(i), var.0);
    }
    put(known, (vars.len() <= room as usize).into());
    ffi::SCIP_Retcode_SCIP_OKAY
}

unsafe extern "C" fn describe<T: Constraint>(
    scip: *mut SCIP,
    _: *mut SCIP_CONSHDLR,
    cons: *mut SCIP_CONS,
    graph: *mut ffi::SYM_GRAPH,
    known: *mut c_uint,
) -> SCIP_RETCODE {
    guard(|| {
        data::<T>(cons)
            .describe(&Symmetries {
                scip: Scip(scip),
                cons: Cons(cons),
                graph,
            })
            .map(|done| put(known, done.into()))
    })
}

impl Scip {
    fn handler<T: Constraint>(self) -> Option<*mut SCIP_CONSHDLR> {
        Some(raw!(SCIPfindConshdlr(self.0, T::NAME.as_ptr()))).filter(|handler| !handler.is_null())
    }

    /// Includes the handler for `T`.
    pub fn include_handler<T: Constraint>(self) -> Result<()> {
        let (scip, mut handler, check_priority) =
            (self.0, null_mut(), T::PRIORITY - CHECK_PRIORITY_OFFSET);
        call!(SCIPincludeConshdlrBasic(
            scip,
            &mut handler,
            T::NAME.as_ptr(),
            T::HELP.as_ptr(),
            check_priority,
            check_priority,
            100,
            1,
            Some(enforce_lp::<T>),
            Some(enforce_pseudo::<T>),
            Some(check_solution::<T>),
            Some(lock::<T>),
            null_mut()
        ))?;
        call!(SCIPsetConshdlrCopy(
            scip,
            handler,
            Some(copy_handler::<T>),
            Some(copy::<T>)
        ))?;
        call!(SCIPsetConshdlrDelete(scip, handler, Some(delete::<T>)))?;
        call!(SCIPsetConshdlrTrans(scip, handler, Some(transform::<T>)))?;
        call!(SCIPsetConshdlrEnforelax(scip, handler, Some(enforce::<T>)))?;
        call!(SCIPsetConshdlrInitlp(scip, handler, Some(first_rows::<T>)))?;
        call!(SCIPsetConshdlrSepa(
            scip,
            handler,
            Some(separate::<T>),
            None,
            1,
            T::PRIORITY,
            0
        ))?;
        call!(SCIPsetConshdlrProp(
            scip,
            handler,
            Some(propagate::<T>),
            1,
            0,
            ffi::SCIP_PROPTIMING_BEFORELP
        ))?;
        call!(SCIPsetConshdlrResprop(scip, handler, Some(explain::<T>)))?;
        call!(SCIPsetConshdlrGetNVars(
            scip,
            handler,
            Some(count_vars::<T>)
        ))?;
        call!(SCIPsetConshdlrGetVars(scip, handler, Some(list_vars::<T>)))?;
        call!(SCIPsetConshdlrGetPermsymGraph(
            scip,
            handler,
            Some(describe::<T>)
        ))
    }

    /// Adds a constraint to the problem.
    pub fn add_constraint<T: Constraint>(self, constraint: T) -> Result<()> {
        let mut cons = create(self, constraint)?;
        call!(SCIPaddCons(self.0, cons))?;
        // russcip releases each original constraint once, when its model is dropped.
        if self.is_being_built() {
            Ok(())
        } else {
            call!(SCIPreleaseCons(self.0, &mut cons))
        }
    }

    /// Takes a constraint out of the transformed problem.
    pub fn remove(self, cons: Cons) -> Result<()> {
        call!(SCIPdelCons(self.0, cons.0))
    }

    /// Calls `visit` with the data of `cons`, if it is a `T`.
    pub fn inspect<T: Constraint, R>(self, cons: Cons, visit: impl FnOnce(&T) -> R) -> Option<R> {
        (Some(raw!(SCIPconsGetHdlr(cons.0))) == self.handler::<T>()).then(|| visit(data(cons.0)))
    }

    /// Calls `work` on each active constraint of kind `T`, up to the first cutoff.
    pub fn for_each<T: Constraint>(
        self,
        mut work: impl FnMut(&T) -> Result<Outcome>,
    ) -> Result<Outcome> {
        match self.handler::<T>().map(|h| {
            (
                raw!(SCIPconshdlrGetConss(h)),
                raw!(SCIPconshdlrGetNActiveConss(h)),
            )
        }) {
            None | Some((_, 0)) => Ok(Outcome::Skipped),
            Some((conss, count)) => each(conss, count, |constraint, _| work(constraint)),
        }
    }
}
