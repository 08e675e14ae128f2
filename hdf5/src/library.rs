//! The shared library from which the plugin was called.

pub use system::Library;

#[cfg(any(all(target_os = "linux", target_env = "gnu"), target_os = "macos"))]
mod system {
    use std::ffi::{CStr, c_int, c_void};
    use std::mem::MaybeUninit;
    use std::ptr::{self, NonNull};

    /// More than the plugin's own calls ever take, even unoptimized.
    const MAX_DEPTH: usize = 32;

    pub struct Library(NonNull<c_void>);

    impl Library {
        /// The first on the stack that is not the plugin.
        pub fn calling() -> Option<Self> {
            let mut stack = [ptr::null_mut(); MAX_DEPTH];
            // SAFETY: it writes no more addresses than there is room for.
            let depth = unsafe { libc::backtrace(stack.as_mut_ptr(), MAX_DEPTH as c_int) };
            let ours = holder(Self::calling as *mut c_void)?.dli_fbase;
            let holders = stack.into_iter().take(depth as usize).map_while(holder);
            // A sanitizer puts its own `backtrace` on top.
            let mut holders = holders.skip_while(|holder| holder.dli_fbase != ours);
            let caller = holders.find(|holder| holder.dli_fbase != ours)?;
            // SAFETY: the name lasts as long as the caller does, and nothing new is loaded.
            let handle =
                unsafe { libc::dlopen(caller.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD) };
            NonNull::new(handle).map(Self)
        }

        pub fn symbol(&self, name: &CStr) -> Option<NonNull<c_void>> {
            // SAFETY: the handle is open.
            NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) })
        }
    }

    impl Drop for Library {
        fn drop(&mut self) {
            // SAFETY: the handle is open, and whoever loaded the library still holds it.
            unsafe { libc::dlclose(self.0.as_ptr()) };
        }
    }

    /// The library or program in which `address` lies.
    fn holder(address: *mut c_void) -> Option<libc::Dl_info> {
        let mut info = MaybeUninit::uninit();
        // SAFETY: it takes any address, and fills `info` unless it returns 0.
        unsafe { (libc::dladdr(address, info.as_mut_ptr()) != 0).then(|| info.assume_init()) }
    }
}

#[cfg(not(any(all(target_os = "linux", target_env = "gnu"), target_os = "macos")))]
mod system {
    use std::convert::Infallible;
    use std::ffi::{CStr, c_void};
    use std::ptr::NonNull;

    /// Here it is never found.
    pub struct Library(Infallible);

    impl Library {
        pub fn calling() -> Option<Self> {
            None
        }

        pub fn symbol(&self, _: &CStr) -> Option<NonNull<c_void>> {
            match self.0 {}
        }
    }
}
