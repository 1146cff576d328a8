#!/bin/sh
# Runs a command on a copy of the source in a Debian 13 root, which is made on
# first use. Needs root's rights. Usage: debian13.sh ROOT COMMAND...
set -eu

root=$1
shift
[ "$(id -u)" = 0 ] || { echo "A Debian 13 root needs root's rights." >&2; exit 1; }

# Mounts and processes end with their namespace, however the command ends.
isolated() { unshare --mount --pid --fork --kill-child --mount-proc "$@"; }

# The crates are read-only, since `cargo vendor` 1.85 would delete its source.
inside() {
  isolated sh -ec 'mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    mount --rbind /sys "$0/sys"
    mount --bind -o ro "$0/crates" "$0/crates"
    chroot "$0" "$@"' "$root" env -i --chdir=/dacrm HOME=/root LANG=C.UTF-8 TZ=UTC \
    PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
}

if [ ! -f "$root/.ready" ]; then
  sh tools/dev/setup.sh root
  mirror=${DEBIAN_MIRROR:-$(
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1
  )}
  [ -n "$mirror" ] || { echo "Set DEBIAN_MIRROR to a Debian mirror." >&2; exit 1; }
  rm -rf "$root"
  isolated debootstrap --variant=minbase trixie "$root" "$mirror"
  # The mirror is reached as the machine reaches it, through a proxy perhaps.
  apt-config dump | grep -E '^Acquire::(https?::|Check-)' \
    >"$root/etc/apt/apt.conf.d/50machine" || true
  # Packages must not start services, and the root is too cheap to be worth fsync.
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/no-fsync"
  echo '127.0.0.1 localhost' >"$root/etc/hosts"
  mkdir -p "$root/dacrm" "$root/crates"
  inside apt-get update -qq
  inside apt-get install -y -qq --no-install-recommends \
    make cargo rustfmt rust-clippy locales-all >/dev/null
  : >"$root/.ready"
fi

find "$root/dacrm" -mindepth 1 -maxdepth 1 ! -name .build -exec rm -rf {} +
tar -cf - --exclude=./.build --exclude=./.git --exclude=./src/rust/target . |
  tar -xf - -C "$root/dacrm"

# The machine's cargo fetches the crates, so the root needs none of its settings.
cargo vendor --locked --quiet --respect-source-config \
  --manifest-path src/rust/Cargo.toml "$root/crates" >/dev/null
mkdir -p "$root/root/.cargo"
printf '%s\n' 'source.crates-io.replace-with = "copied"' \
  'source.copied.directory = "/crates"' >"$root/root/.cargo/config.toml"

inside "$@"
