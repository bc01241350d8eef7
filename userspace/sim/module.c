// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/module.h"

#include <errno.h>
#include <libkmod.h>
#include <stdbool.h>
#include <string.h>
#include <sys/utsname.h>

static int explain(const char *name, int code, struct uicc_error *err)
{
	struct utsname system = { 0 };

	uname(&system);
	switch (code) {
	case -ENOENT:
		return uicc_error_set(err, code,
				      "the module %s is not installed for Linux %s: %s%s", name,
				      system.release,
				      "install that kernel's headers, then the package uicc-dkms",
				      " or `make modules modules_install`");
	case -EPERM:
		return uicc_error_set(err, code, "loading %s needs root: use sudo", name);
	case -ENOKEY:
	case -EKEYREJECTED:
		return uicc_error_set(err, code,
				      "this kernel takes only signed modules: sign uicc and %s",
				      name);
	case -ENOEXEC:
		return uicc_error_set(err, code, "%s was not built for Linux %s: rebuild it", name,
				      system.release);
	default:
		return uicc_error_set(err, code, "cannot load %s: %s; see dmesg", name,
				      strerror(-code));
	}
}

static int look_up(struct kmod_ctx *kmod, const char *name, bool load)
{
	struct kmod_module *module;
	struct kmod_list *found = NULL;
	int ret;

	ret = kmod_module_new_from_lookup(kmod, name, &found);
	if (ret < 0 || !found)
		return -ENOENT;

	module = kmod_module_get_module(found);
	ret = load ? kmod_module_probe_insert_module(module, 0, NULL, NULL, NULL, NULL) : 0;
	kmod_module_unref(module);
	kmod_module_unref_list(found);
	return ret;
}

static int use_module(const char *name, bool load, struct uicc_error *err)
{
	struct kmod_ctx *kmod = kmod_new(NULL, NULL);
	int ret;

	if (!kmod)
		return uicc_error_set(err, -ENOMEM, "out of memory");
	kmod_set_log_priority(kmod, 0);
	ret = look_up(kmod, name, load);
	kmod_unref(kmod);
	return ret < 0 ? explain(name, ret, err) : 0;
}

int module_check(const char *name, struct uicc_error *err)
{
	return use_module(name, false, err);
}

int module_load(const char *name, struct uicc_error *err)
{
	return use_module(name, true, err);
}
