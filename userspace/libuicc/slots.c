// SPDX-License-Identifier: GPL-2.0-or-later
#include "libuicc/slots.h"

#include <ctype.h>
#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "codec/text.h"
#include "codec/util.h"
#include "sim/module.h"

#define CLASS_DIR "/sys/class/uicc"
#define DEVICES_DIR "/sys/bus/platform/devices/"
#define DRIVERS_DIR "/sys/bus/platform/drivers/"
#define DEFERRED_FILE "/sys/kernel/debug/devices_deferred"

#define LINE_SIZE 256
#define ACCOUNT_SIZE 16384
#define GROUPS_MAX 1024
#define GROUP_RW 0060

/* Each module's driver has the module's name. */
static const struct port {
	const char *compatible;
	const char *module;
} ports[] = {
	{ "atmel,sama5d2-uicc", "uicc-sama5d2" },
	{ "st,stm32mp15-uicc", "uicc-stm32" },
};

/* The first line of the file that @fmt names, as far as it is printable. False if it is empty. */
static bool __printf(2, 3) read_line(char line[LINE_SIZE], const char *fmt, ...)
{
	char path[PATH_MAX];
	size_t len = 0;
	va_list args;
	FILE *file;

	va_start(args, fmt);
	vsnprintf(path, sizeof(path), fmt, args);
	va_end(args);

	file = fopen(path, "re");
	if (file && fgets(line, LINE_SIZE, file)) {
		while (isprint((unsigned char)line[len]))
			len++;
	}
	line[len] = '\0';
	if (file)
		fclose(file);
	return len;
}

static long read_attribute(dev_t device, const char *name)
{
	char line[LINE_SIZE];

	if (!read_line(line, "/sys/dev/char/%u:%u/%s", major(device), minor(device), name))
		return -1;
	return strtol(line, NULL, 10);
}

int slot_get_status(const char *path, struct slot_status *status)
{
	struct stat node;

	if (stat(path, &node) || !S_ISCHR(node.st_mode))
		return -ENODEV;
	status->present = read_attribute(node.st_rdev, "present") > 0;
	status->holder = read_attribute(node.st_rdev, "holder");
	return status->holder < 0 ? -ENODEV : 0;
}

/* Returns the process, or 0. */
static long find_holder(const char *path, char name[LINE_SIZE])
{
	struct slot_status status;

	name[0] = '\0';
	if (slot_get_status(path, &status))
		return 0;
	read_line(name, "/proc/%ld/comm", status.holder);
	return status.holder;
}

bool slot_is_lent_to_pcscd(const char *path)
{
	char name[LINE_SIZE];

	return find_holder(path, name) != getpid() && !strcmp(name, "pcscd");
}

static int explain_busy(const char *path, struct uicc_error *err)
{
	char name[LINE_SIZE];
	long pid = find_holder(path, name);

	if (!pid)
		return uicc_error_set(err, -EBUSY, "%s is in use by another process", path);
	return uicc_error_set(err, -EBUSY, "%s is in use by process %ld (%s): %s", path, pid,
			      *name ? name : "name unknown",
			      strcmp(name, "pcscd") ? "wait, or end it" :
						      "end the PC/SC application, or stop pcscd");
}

/* By the user database, of which a session has only the copy made at login. */
static bool has_joined(const struct passwd *user, gid_t group)
{
	gid_t groups[GROUPS_MAX];
	int count = ARRAY_SIZE(groups);

	getgrouplist(user->pw_name, user->pw_gid, groups, &count);
	for (int i = 0; i < count && i < GROUPS_MAX; i++)
		if (groups[i] == group)
			return true;
	return false;
}

static void explain_group(gid_t gid, struct uicc_error *err)
{
	char group_text[ACCOUNT_SIZE], user_text[ACCOUNT_SIZE];
	struct passwd user_entry, *user;
	struct group group_entry, *group;

	getgrgid_r(gid, &group_entry, group_text, sizeof(group_text), &group);
	getpwuid_r(geteuid(), &user_entry, user_text, sizeof(user_text), &user);
	if (!group || !user)
		uicc_error_set(err, 0, "it is for group %u: join that, or use sudo", gid);
	else if (has_joined(user, gid))
		uicc_error_set(err, 0, "%s has joined group %s since this session began: %s %s`",
			       user->pw_name, group->gr_name, "log in again, or run `newgrp",
			       group->gr_name);
	else
		uicc_error_set(err, 0, "it is for group %s: run `sudo usermod -aG %s %s`, %s",
			       group->gr_name, group->gr_name, user->pw_name, "and log in again");
}

static int explain_denied(const char *path, struct uicc_error *err)
{
	struct uicc_error why = { "use sudo" };
	struct stat node;

	if (stat(path, &node))
		uicc_error_set(&why, 0, "its directory is closed to you: use sudo");
	else if (!euidaccess(path, R_OK | W_OK))
		uicc_error_set(&why, 0, "its mode lets you in, but %s",
			       "a container, mount option or security policy does not");
	else if (node.st_gid && (node.st_mode & GROUP_RW) == GROUP_RW)
		explain_group(node.st_gid, &why);
	else
		uicc_error_set(&why, 0, "mode %04o lets no group of users in: use sudo, or %s%s",
			       node.st_mode & 07777, "install 60-uicc.rules, create group uicc, ",
			       "and run `sudo udevadm trigger -s uicc`");
	return uicc_error_set(err, -EACCES, "%s: permission denied: %s", path, why.text);
}

/* The kernel's list has a line for each device that waits: its name, a tab, and why. */
static bool explain_deferred(const char *device, struct uicc_error *err)
{
	FILE *file = fopen(DEFERRED_FILE, "re");
	size_t len = strlen(device);
	char line[LINE_SIZE];
	bool found = false;

	if (!file)
		return false;
	while (!found && fgets(line, sizeof(line), file))
		found = !strncmp(line, device, len) && isspace((unsigned char)line[len]);
	fclose(file);
	if (found)
		uicc_error_set(err, 0, "the probe of %s is deferred (%s): %s", device,
			       *text_trim(line + len) ? text_trim(line + len) : "no reason given",
			       "load the driver of the regulator, clock or GPIO that it waits for");
	return found;
}

static void explain_port(const char *device, const struct port *port, struct uicc_error *err)
{
	char driver[PATH_MAX];

	snprintf(driver, sizeof(driver), DRIVERS_DIR "%s", port->module);
	if (access(driver, F_OK)) {
		if (!module_check(port->module, err))
			uicc_error_set(err, 0, "the module is not loaded for %s: %s %s`", device,
				       "run `sudo modprobe", port->module);
	} else if (!explain_deferred(device, err)) {
		uicc_error_set(err, 0, "%s has not taken %s: as root, see why in dmesg and in %s",
			       port->module, device, DEFERRED_FILE);
	}
}

/* The port that @device is, unless it has become a slot. */
static const struct port *find_idle_port(const char *device)
{
	char alias[LINE_SIZE], slots[PATH_MAX];

	snprintf(slots, sizeof(slots), DEVICES_DIR "%s/uicc", device);
	if (!access(slots, F_OK) || !read_line(alias, DEVICES_DIR "%s/modalias", device))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(ports); i++)
		if (strstr(alias, ports[i].compatible))
			return &ports[i];
	return NULL;
}

bool slots_explain_idle_port(size_t index, struct uicc_error *err)
{
	const struct port *port = NULL;
	glob_t found = {};

	glob(DEVICES_DIR "*", 0, NULL, &found);
	for (size_t i = 0; !port && i < found.gl_pathc; i++) {
		const char *device = found.gl_pathv[i] + strlen(DEVICES_DIR);

		port = find_idle_port(device);
		if (port && index--)
			port = NULL;
		if (port)
			explain_port(device, port, err);
	}
	globfree(&found);
	return port;
}

static void explain_no_port(struct uicc_error *err)
{
	bool loaded = !access(CLASS_DIR, F_OK);

	if (!loaded && module_check("uicc", err))
		return;
	uicc_error_set(err, 0, "the uicc module is %s %s; %s",
		       loaded ? "loaded, but" : "not loaded, and",
		       access("/sys/firmware/devicetree/base", F_OK) ?
			       "no device tree describes a port on this machine" :
			       "the device tree enables no port: boot with the board's overlay",
		       "`sudo uicc-ctt card --slot` makes a simulated slot");
}

/* Returns false if the driver has no slot. */
static bool explain_other_slots(struct uicc_error *err)
{
	struct uicc_error why = { "no such slot: there is only" };
	glob_t found = {};
	bool any = !glob(CLASS_DIR "/uicc*", 0, NULL, &found);

	for (size_t i = 0; i < found.gl_pathc; i++) {
		char node[PATH_MAX];

		snprintf(node, sizeof(node), "/dev%s", found.gl_pathv[i] + strlen(CLASS_DIR));
		if (access(node, F_OK)) {
			uicc_error_set(&why, 0, "the driver has a slot, but %s is missing: %s",
				       node, "mount devtmpfs on /dev, or pass it to the container");
			break;
		}
		text_append(why.text, sizeof(why.text), " %s", node);
	}
	globfree(&found);
	if (any)
		uicc_error_set(err, 0, "%s", why.text);
	return any;
}

void slots_explain_missing(struct uicc_error *err)
{
	if (!slots_explain_idle_port(0, err) && !explain_other_slots(err))
		explain_no_port(err);
}

int slots_find(glob_t *found, struct uicc_error *err)
{
	struct uicc_error why;

	*found = (glob_t){};
	if (!glob("/dev/uicc[0-9]*", 0, NULL, found))
		return 0;
	slots_explain_missing(&why);
	return uicc_error_set(err, -ENODEV, "no /dev/uiccN: %s; or name a reader, such as %s",
			      why.text, "sim or pcsc");
}

int slot_explain_open(const char *path, int code, struct uicc_error *err)
{
	struct uicc_error why;

	switch (code) {
	case ENOENT:
	case ENXIO:
	case ENODEV:
		slots_explain_missing(&why);
		return uicc_error_set(err, -code, "%s: %s", path, why.text);
	case EACCES:
	case EPERM:
		return explain_denied(path, err);
	case EBUSY:
		return explain_busy(path, err);
	default:
		return uicc_error_set(err, -code, "%s: %s", path, strerror(code));
	}
}
