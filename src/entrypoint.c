// Referring to the Rust library's registration keeps the linker from dropping it.

void R_init_dacrm_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_dacrm(void *dll) {
  register_extendr_panic_hook();
  R_init_dacrm_extendr(dll);
}
