//! Calls, returns and raises.
//!
//! What the registers do not hold goes through a static area, never the stack. So a tail call leaves
//! the return address where it is, and the runtime can find each frame from the one before.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, types};
use cranelift_codegen::isa::CallConv;
use korma_runtime::abi::{ELEMENTS, Header, STATICS};
use korma_ssa::{Block, Foreign, Func, Function, Type, Value};

use super::{Callee, Emitter, Values};
use crate::effects::clobbers;
use crate::machine::{ARGUMENT_REGISTERS, RESULT_REGISTERS};

/// Each of `types`, with its offset in the static area if it gets no register.
fn places(
    types: impl Iterator<Item = ir::Type>,
    mut registers: [usize; 2],
) -> Vec<(ir::Type, Option<i32>)> {
    let mut offsets = (0..).step_by(8);
    let place = |ty: ir::Type| match &mut registers[usize::from(ty.is_float())] {
        0 => (ty, offsets.next()),
        left => {
            *left -= 1;
            (ty, None)
        }
    };
    types.map(place).collect()
}

type Places = [(ir::Type, Option<i32>)];

fn in_registers(places: &Places) -> impl Iterator<Item = ir::Type> {
    places.iter().filter(|place| place.1.is_none()).map(|place| place.0)
}

impl Emitter<'_> {
    fn param_places(&self, function: &Function) -> Vec<(ir::Type, Option<i32>)> {
        let types =
            function.params().iter().map(|&param| self.layouts.machine_type(function.vars[param]));
        places(types, ARGUMENT_REGISTERS)
    }

    fn result_places(&self, function: &Function) -> Vec<(ir::Type, Option<i32>)> {
        places(function.results.iter().map(|&ty| self.layouts.machine_type(ty)), RESULT_REGISTERS)
    }

    fn signature(&self, function: &Function) -> ir::Signature {
        ir::Signature {
            params: in_registers(&self.param_places(function)).map(AbiParam::new).collect(),
            returns: in_registers(&self.result_places(function)).map(AbiParam::new).collect(),
            call_conv: CallConv::Tail,
        }
    }

    /// Stores the `values` that get no register, and gives the others.
    fn send(&mut self, values: &[Value], places: &Places) -> Values {
        let mut passed = Values::new();
        for (&value, &(_, offset)) in values.iter().zip(places) {
            let value = self.value(value);
            if let Some(offset) = offset {
                let area = self.word(self.shared.statics.overflow_area);
                self.store(value, area, offset);
            } else {
                passed.push(value);
            }
        }
        passed
    }

    /// The converse of `send`.
    fn receive(&mut self, passed: &[ir::Value], places: &Places) -> Values {
        let mut passed = passed.iter();
        let mut fetch = |&(ty, offset): &(ir::Type, Option<i32>)| match offset {
            Some(offset) => {
                let area = self.word(self.shared.statics.overflow_area);
                self.load(ty, area, offset)
            }
            None => *passed.next().expect("the signature has a register for it"),
        };
        places.iter().map(&mut fetch).collect()
    }

    /// Starts on `block`, whose parameters are those of `places` that are in registers.
    fn receive_in(&mut self, block: ir::Block, places: &Places) -> Values {
        let passed: Values = in_registers(places).map(|ty| self.add_param(block, ty)).collect();
        self.resume(block);
        self.receive(&passed, places)
    }

    pub(super) fn enter_function(&mut self) {
        let function = self.function;
        self.cursor.func.signature = self.signature(function);
        let entry = self.new_block(false);
        let args = self.receive_in(entry, &self.param_places(function));
        function.params().iter().zip(args).for_each(|(&param, value)| self.define(param, value));
    }

    fn import(&mut self, callee: Callee, signature: ir::Signature) -> ir::FuncRef {
        let key = (callee, signature);
        if let Some(&known) = self.imports.get(&key) {
            return known;
        }
        let function = &mut *self.cursor.func;
        let name = ir::UserExternalName::new(0, self.emitted.callees.len() as u32);
        self.emitted.callees.push(callee);
        let name = ir::ExternalName::User(function.declare_imported_user_function(name));
        let signature = function.import_signature(key.1.clone());
        let imported = function.import_function(ir::ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        });
        self.imports.insert(key, imported);
        imported
    }

    pub(super) fn call(
        &mut self,
        callee: Func,
        args: &[Value],
        next: Block,
        handler: Option<Block>,
    ) {
        let function = &self.shared.program.functions[callee];
        let args = self.send(args, &self.param_places(function));
        let exit = &self.function.blocks[self.block].exit;
        let clobbers = clobbers(self.function, exit, &self.shared.effects);
        self.before_call(clobbers, self.shared.effects[callee].collects);
        // Cranelift takes two kinds of call to change every register: those that may have a handler,
        // and those by Winch's convention, which agrees with ours up to one result.
        let (mut signature, places) = (self.signature(function), self.result_places(function));
        let results = if handler.is_some() || clobbers && signature.returns.len() > 1 {
            let returned = self.new_block(self.flow.cold[next]);
            let callee = self.import(Callee::Func(callee), signature);
            self.try_call(callee, &args, returned, handler);
            self.receive_in(returned, &places)
        } else {
            if clobbers {
                signature.call_conv = CallConv::Winch;
            }
            let callee = self.import(Callee::Func(callee), signature);
            let call = self.ins().call(callee, &args);
            self.receive(&Values::from_slice(self.cursor.func.dfg.inst_results(call)), &places)
        };
        self.add_edge(self.current_block(), next, results);
    }

    fn try_call(
        &mut self,
        callee: ir::FuncRef,
        args: &[ir::Value],
        returned: ir::Block,
        handler: Option<Block>,
    ) {
        let raised = handler.map(|handler| self.new_block(self.flow.cold[handler]));
        let dfg = &mut self.cursor.func.dfg;
        let signature = dfg.ext_funcs[callee].signature;
        let results = 0..dfg.signatures[signature].returns.len() as u32;
        let normal = dfg.block_call(returned, &Vec::from_iter(results.map(BlockArg::TryCallRet)));
        let catch = raised.map(|raised| dfg.block_call(raised, &[BlockArg::TryCallExn(0)]));
        let table = ir::ExceptionTableData::new(
            signature,
            normal,
            catch.map(ir::ExceptionTableItem::Default),
        );
        let table = dfg.exception_tables.push(table);
        self.ins().try_call(callee, args, table);

        if let (Some(raised), Some(handler)) = (raised, handler) {
            let word = self.add_param(raised, types::I64);
            self.resume(raised);
            let packet = self.packet_from_word(word);
            self.caught.extend(&self.function.blocks[handler].params);
            self.add_edge(raised, handler, Values::from_slice(&[packet]));
        }
    }

    /// An exception travels as a word, though a program with few of them may hold one in less.
    fn packet_from_word(&mut self, word: ir::Value) -> ir::Value {
        let ty = self.layouts.machine_type(Type::Data(self.shared.program.exn));
        let bits = self.resize(word, ty.as_int());
        self.bitcast(bits, ty)
    }

    pub(super) fn raise(&mut self, packet: Value) {
        let again = packet.var().is_some_and(|var| self.caught.contains(&var));
        let packet = self.value(packet);
        let bits = self.bitcast(packet, self.machine_type_of(packet).as_int());
        let word = self.resize(bits, types::I64);
        self.call_preserving(if again { "korma_reraise" } else { "korma_raise" }, &[word]);
        self.unreachable();
    }

    pub(super) fn tail_call(&mut self, callee: Func, args: &[Value]) {
        let function = &self.shared.program.functions[callee];
        let args = self.send(args, &self.param_places(function));
        let callee = self.import(Callee::Func(callee), self.signature(function));
        self.ins().return_call(callee, &args);
    }

    pub(super) fn return_results(&mut self, results: &[Value]) {
        let results = self.send(results, &self.result_places(self.function));
        self.ins().return_(&results);
    }

    fn call_native(
        &mut self,
        symbol: &'static str,
        call_conv: CallConv,
        args: &[ir::Value],
        result: Option<ir::Type>,
    ) -> Option<ir::Value> {
        let params = args.iter().map(|&arg| AbiParam::new(self.machine_type_of(arg))).collect();
        let signature = ir::Signature {
            params,
            returns: result.map(AbiParam::new).into_iter().collect(),
            call_conv,
        };
        let callee = self.import(Callee::Native(symbol), signature);
        let call = self.ins().call(callee, args);
        self.cursor.func.dfg.inst_results(call).first().copied()
    }

    /// Calls an entry of the runtime that changes no register but the allocation pointer.
    pub(super) fn call_preserving(&mut self, symbol: &'static str, args: &[ir::Value]) {
        self.call_native(symbol, CallConv::PreserveAll, args, None);
    }

    pub(super) fn call_c(&mut self, symbol: &'static str, args: &[ir::Value]) {
        self.call_native(symbol, CallConv::SystemV, args, None);
    }

    pub(super) fn foreign(&mut self, foreign: Foreign, args: &[Value]) -> Option<ir::Value> {
        let data = &self.tables[foreign];
        let args: Values = args.iter().map(|&arg| self.c_argument(arg)).collect();
        let mut symbol = data.symbol.as_str();
        if data.allocates {
            self.commit_allocation();
            let callee = self.import(Callee::Native(symbol), ir::Signature::new(CallConv::SystemV));
            let (callee, header) = (self.ins().func_addr(types::I64, callee), self.word(STATICS));
            self.store(callee, header, offset_of!(Header, callee) as i32);
            self.before_call(false, true);
            symbol = "korma_enter";
        }
        let machine_type =
            |ty| if ty == Type::Bool { types::I32 } else { self.layouts.machine_type(ty) };
        let result =
            self.call_native(symbol, CallConv::SystemV, &args, data.result.map(machine_type));
        self.begin_plain();
        match data.result? {
            Type::Bool => Some(self.ins().icmp_imm_u(IntCC::NotEqual, result?, 0)),
            Type::Array(_) => Some(self.plus(result?, -(ELEMENTS as i64))),
            _ => result,
        }
    }

    fn c_argument(&mut self, arg: Value) -> ir::Value {
        let value = self.value(arg);
        match self.type_of(arg) {
            Type::Array(_) => self.plus(value, ELEMENTS as i64),
            _ if self.machine_type_of(value).bits() < 32 => self.resize(value, types::I32),
            _ => value,
        }
    }
}
