//! Reading a host's model, to see which symmetries it has.

use russcip::ffi;
use stabsym_base::error::Result;

use super::ffi_call::{call, copied, raw, rust_string};
use super::handles::{Cons, Scip, Var};

/// SCIP's own handlers that work without constraints, and treat all variables alike.
const SYMMETRIC_HANDLERS: [&str; 7] = [
    "integral",
    "components",
    "fixedvar",
    "countsols",
    "benders",
    "benderslp",
    "exactsol",
];
/// SCIP's handlers whose constraints are linear rows.
const LINEAR: [&str; 5] = ["linear", "setppc", "logicor", "knapsack", "varbound"];

/// A linear constraint on active variables.
pub struct Row {
    /// The variables, with their coefficients. One may occur twice.
    pub terms: Vec<(Var, f64)>,
    /// The left side, the right side, and a constant that is added to the terms.
    pub constants: [f64; 3],
}

impl Scip {
    /// The constraints of the problem as it stands.
    pub fn constraints(self) -> Vec<Cons> {
        copied(raw!(SCIPgetConss(self.0)), raw!(SCIPgetNConss(self.0)))
            .into_iter()
            .map(Cons)
            .collect()
    }

    /// Whether a pricer or a Benders decomposition holds part of the model.
    pub fn has_columns_to_come(self) -> bool {
        raw!(SCIPgetNActivePricers(self.0)) > 0 || raw!(SCIPgetNActiveBenders(self.0)) > 0
    }

    /// Why the model's symmetry must not be used, if so: its constraints do not describe it fully, or
    /// no solution may be dropped.
    pub fn obstacle_to_symmetry(self) -> Option<String> {
        let handlers = copied(
            raw!(SCIPgetConshdlrs(self.0)),
            raw!(SCIPgetNConshdlrs(self.0)),
        );
        let mut free = handlers
            .into_iter()
            .filter(|&h| raw!(SCIPconshdlrNeedsCons(h)) == 0)
            .map(|h| rust_string(raw!(SCIPconshdlrGetName(h))));
        if let Some(name) = free.find(|name| !SYMMETRIC_HANDLERS.contains(&name.as_str())) {
            Some(format!(
                "the constraint handler {name:?} does not say which variables it restricts"
            ))
        } else if self.has_columns_to_come() {
            Some("a pricer or a Benders decomposition holds part of the model".into())
        } else if raw!(SCIPallowStrongDualReds(self.0)) == 0
            || self.flag("constraints/countsols/active")
        {
            Some("the settings ask for all solutions to be kept".into())
        } else {
            self.flag("reoptimization/enable")
                .then(|| "reoptimisation may change the objective".into())
        }
    }

    /// `var` as a multiple of an active variable, plus a constant. A fixed variable has the
    /// multiple 0.
    pub fn resolve(self, var: Var) -> Result<(Var, f64, f64)> {
        let (mut active, mut scalar, mut constant) = (var.0, 1.0, 0.0);
        call!(SCIPgetProbvarSum(
            self.0,
            &mut active,
            &mut scalar,
            &mut constant
        ))?;
        Ok((Var(active), scalar, constant))
    }

    /// The variables of `cons`, if its handler tells.
    pub fn vars_of(self, cons: Cons) -> Result<Option<Vec<Var>>> {
        let (mut count, mut known) = (0, 0);
        call!(SCIPgetConsNVars(self.0, cons.0, &mut count, &mut known))?;
        if known == 0 || raw!(SCIPconsIsModifiable(cons.0)) != 0 {
            return Ok(None);
        }
        let mut vars: Vec<*mut ffi::SCIP_VAR> = vec![std::ptr::null_mut(); count as usize + 1];
        call!(SCIPgetConsVars(
            self.0,
            cons.0,
            vars.as_mut_ptr(),
            count,
            &mut known
        ))?;
        Ok((known != 0).then(|| {
            vars[..count as usize]
                .iter()
                .filter(|var| !var.is_null())
                .map(|&var| Var(var))
                .collect()
        }))
    }

    /// `cons`, whose variables are `vars`, as a row, if it is linear.
    pub fn row_of(self, cons: Cons, vars: &[Var]) -> Result<Option<Row>> {
        if !LINEAR.contains(&cons.kind().as_str()) {
            return Ok(None);
        }
        let mut values = vec![0.0; vars.len() + 1];
        let mut known = [0; 3];
        call!(SCIPgetConsVals(
            self.0,
            cons.0,
            values.as_mut_ptr(),
            vars.len() as i32,
            &mut known[0]
        ))?;
        let sides = [
            raw!(SCIPconsGetLhs(self.0, cons.0, &mut known[1])),
            raw!(SCIPconsGetRhs(self.0, cons.0, &mut known[2])),
        ];
        let mut row = Row {
            terms: Vec::new(),
            constants: [sides[0], sides[1], 0.0],
        };
        for (&var, value) in vars.iter().zip(values) {
            let (active, scalar, constant) = self.resolve(var)?;
            row.terms
                .extend((scalar != 0.0).then_some((active, value * scalar)));
            row.constants[2] += value * constant;
        }
        Ok((!known.contains(&0)).then_some(row))
    }
}
