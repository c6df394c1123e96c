//! Enumeration with an instance's own weights, ids and loops.

use std::ops::ControlFlow;

use stabsym_base::error::{Error, Result};

use super::listing::{Census, Class, Listing, enumerate};
use crate::instance::Instance;
use crate::solver::restriction;
use crate::task::Options;

/// Why an instance whose weights were rounded is not enumerated.
pub const TOO_MANY_DIGITS: &str =
    "the weights have too many digits to tell which sets tie; round them first";

impl Instance {
    /// As [`enumerate`], with the threshold on the scale of the instance's own weights.
    ///
    /// [`Class::value`] is a weight of [`Self::graph`]; [`Self::value_of`] gives the instance's.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::ops::ControlFlow::Continue;
    /// use stabsym::{Instance, Listing, Options};
    ///
    /// let path = Instance::from_edges(3, [(0, 1), (1, 2)])?.with_weights([0.5, 0.75, 0.5])?;
    /// let listing = Listing::default().as_good_as("0.7".parse()?);
    /// let mut values = Vec::new();
    /// path.enumerate(&Options::default(), &listing, |class| {
    ///     values.push(path.value_of(&class.vertices).to_string());
    ///     Continue(())
    /// })?;
    /// values.sort();
    /// assert_eq!(values, ["0.75", "1"]);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`enumerate`]. Also [`Error::Invalid`] if the weights had to be rounded.
    pub fn enumerate(
        &self,
        options: &Options,
        listing: &Listing,
        each: impl FnMut(Class) -> ControlFlow<()> + Send,
    ) -> Result<Census> {
        if self.unrounded.is_some() {
            return Err(Error::Invalid(TOO_MANY_DIGITS.into()));
        }
        let options = options.started_on(self);
        if options.is_restricted() {
            restriction::check(&self.graph, &options, &|v| self.labels.of(v).to_string())?;
        }
        let listing = listing.clone().in_places(self.decimals);
        enumerate(&self.graph, &options, &listing, each)
    }
}
